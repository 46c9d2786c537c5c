import { createHash } from 'node:crypto';
import { inspect } from 'node:util';
import { expect, it } from 'vitest';
import { createUpgradeRequest, headersOption, withCredentials } from './request.ts';
import { decodeLatin1, encodeLatin1 } from './syntax.ts';

const crypto = {
  randomBytes: (count) => encodeLatin1('the sample nonce').subarray(0, count),
  sha1Base64: (text) => createHash('sha1').update(text).digest('base64'),
};

function request(url, headers = {}, protocols = []) {
  const offer = { protocols, requireProtocol: true, compression: undefined };
  const made = createUpgradeRequest(new URL(url), headersOption(headers), offer, crypto);
  return { ...made, lines: decodeLatin1(made.bytes).split('\r\n') };
}

it('makes the handshake of RFC 6455 section 1.3', () => {
  const made = request('ws://server.example.com/chat', { Origin: 'http://example.com' }, [
    'chat',
    'superchat',
  ]);
  expect(made.lines).toEqual([
    'GET /chat HTTP/1.1',
    'Host: server.example.com',
    'Upgrade: websocket',
    'Connection: Upgrade',
    'Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==',
    'Sec-WebSocket-Version: 13',
    'Sec-WebSocket-Protocol: chat, superchat',
    'Origin: http://example.com',
    '',
    '',
  ]);
  expect(made.expectedAccept).toBe('s3pPLMBiTxaQ9kYGzzhZRbK+xOo=');
});

it.each([
  ['wss://a.test:443', '/', 'a.test'],
  ['ws://a.test:443?x=1', '/?x=1', 'a.test:443'],
  ['ws://[::1]:81/a b/é?q=a b', '/a%20b/%C3%A9?q=a%20b', '[::1]:81'],
  ['ws://user:pass@bücher.test/%2F', '/%2F', 'xn--bcher-kva.test'],
])('addresses %s', (url, target, host) => {
  expect(request(url).lines.slice(0, 2)).toEqual([`GET ${target} HTTP/1.1`, `Host: ${host}`]);
});

it("sends the caller's Host in place of the URL's", () => {
  const { lines } = request('ws://a.test', { A: '1', host: 'b.test' });
  expect(lines.filter((line) => /^host/i.test(line))).toEqual(['host: b.test']);
});

it.each([
  [{ a: '1', b: undefined }],
  [{ a: 1 }],
  [{ a: [' 1 '] }],
  [new Headers({ a: '1' })],
  [new Map([['a', '1']])],
  [[['a', '1']]],
])('takes headers as %o', (headers) => {
  expect(headersOption(headers)).toEqual([['a', '1']]);
});

it.each([
  ...['Upgrade', 'connection', 'Sec-WebSocket-Key', 'SEC-WEBSOCKET-PROTOCOL', 'Content-Length'].map(
    (name) => [{ [name]: 'secret' }, 'FW_USAGE_RESERVED_HEADER'],
  ),
  ...['secret\r\nB: 1', 'secret\n', 'secret\0', 'secret\u010a', null, {}].map((value) => [
    { A: value },
    'FW_USAGE_INVALID_HEADER',
  ]),
  [{ 'Authorization: secret': '' }, 'FW_USAGE_INVALID_HEADER'],
  [{ Host: 'a', host: 'b' }, 'FW_USAGE_INVALID_HEADER'],
  ['A: secret', 'FW_USAGE_INVALID_OPTION'],
  [['A: secret'], 'FW_USAGE_INVALID_OPTION'],
  [Promise.resolve({}), 'FW_USAGE_INVALID_OPTION'],
])('refuses the headers %j without showing them', async (headers, code) => {
  const error = await (async () => headersOption(headers))().catch((thrown) => thrown);
  expect(error.code).toBe(code);
  expect(inspect(error)).not.toContain('secret');
});

it.each([
  [{ 'a b': '1' }, '5.1'],
  [{ a: '\n' }, '5.5'],
  [{ Host: ['a', 'b'] }, '7.2'],
])('links the refusal of %j to section %s of RFC 9110', (headers, section) => {
  expect(() => headersOption(headers)).toThrow(`rfc9110#section-${section}\n`);
});

it.each([
  ['ws://test:123£@a.test', 'test:123£'],
  ['ws://a%40b:p%3A%2F@a.test', 'a@b:p:/'],
  ['ws://token@a.test', 'token:'],
  ['ws://:100%@a.test', ':100%'],
])('turns the credentials of %s into Basic', (url, credentials) => {
  expect(withCredentials([], 'Authorization', new URL(url))).toEqual([
    ['Authorization', `Basic ${Buffer.from(credentials).toString('base64')}`],
  ]);
});

it("prefers an Authorization header to the URL's credentials", () => {
  const fields = [['authorization', 'Bearer x']];
  expect(withCredentials(fields, 'Authorization', new URL('ws://a:b@a.test'))).toEqual(fields);
});
