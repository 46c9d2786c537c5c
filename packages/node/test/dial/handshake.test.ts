import { getEventListeners } from 'node:events';
import net from 'node:net';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import { ConnectError, HandshakeError } from '@framewire/core';
import { describe, expect, it, vi } from 'vitest';
import { fakeTimeouts, until } from '../support/waiting.ts';
import { basic, failure, HI, listen, open, SECRET, startServer, switching } from './peers.ts';

describe('opening', () => {
  it.each([
    [['upgrade: WebSocket', 'connection: upgrade']],
    [['Upgrade: websocket', 'Connection: keep-alive, Upgrade']],
    [['Upgrade: websocket', 'Connection: keep-alive', 'Connection: Upgrade']],
    [['Upgrade: websocket', 'Connection: Upgrade', 'Content-Length: 2']],
  ])('takes a 101 with %j', async (lines) => {
    const server = await startServer((request) => switching(request, lines) + HI);
    const client = await open(server.url);
    expect(client.response).toMatchObject({ status: 101, statusText: 'Go Ahead' });
    expect(await client.read()).toBe(HI);
  });

  it('keeps a frame that follows the 101, split at any offset and read a second later', async () => {
    const length = (switching({ headers: {} }) + HI).length;
    let opening: Promise<unknown>;
    const server = await startServer(async (request) => {
      const bytes = Buffer.from(switching(request) + HI, 'latin1');
      const offset = Number(request.target.slice(1));
      request.socket.write(bytes.subarray(0, offset));
      // A split inside the frame lasts until the client is open, and one inside the head for a poll.
      await (offset >= length - HI.length ? opening : nextTurn().then(nextTurn));
      request.socket.end(bytes.subarray(offset));
    });
    const clients = [];
    for (let offset = 0; offset <= length; offset++) {
      opening = open(`${server.url}${offset}`);
      clients.push(await opening);
    }
    await sleep(1000);
    expect(new Set(clients.map(({ head }) => head.length))).toEqual(new Set([0, 1, 2, 3, 4]));
    for (const client of clients) expect(await client.readToEnd()).toBe(HI);
  });

  it.each(['http://%s/a', 'WS://%s/a', ' \tHTTP://%s/a\n', 'ws://%s/b/../a'])(
    'takes %j as ws',
    async (form) => {
      const server = await startServer();
      const client = await open(form.replace('%s', `127.0.0.1:${server.port}`));
      expect([client.url, server.requests[0].target]).toEqual([`${server.url}a`, '/a']);
    },
  );

  it('sends a new 16-byte key each time', async () => {
    const server = await startServer();
    await Promise.all([open(server.url), open(server.url)]);
    const keys = server.requests.map(({ headers }) => headers['sec-websocket-key']);
    expect(keys.map((key) => atob(key).length)).toEqual([16, 16]);
    expect(keys[0]).not.toBe(keys[1]);
  });

  it("sends the URL's credentials as a header, and leaves the caller's URL alone", async () => {
    const server = await startServer();
    const url = new URL(`ws://me:p%40ss@127.0.0.1:${server.port}/?a=1`);
    expect((await open(url)).url).toBe(`${server.url}?a=1`);
    expect(server.requests[0].headers.authorization).toBe(basic('me:p@ss'));
    expect(url.password).toBe('p%40ss');
  });

  it('is not affected by changes to the options after the call', async () => {
    const server = await startServer();
    const options = { headers: { A: ['1'] }, protocols: ['a'], requireProtocol: false };
    const opening = open(server.url, options);
    options.headers.A[0] = options.protocols[0] = 'changed';
    await opening;
    expect(server.requests[0].headers).toMatchObject({ a: '1', 'sec-websocket-protocol': 'a' });
  });
});

describe('a refusal', () => {
  const section = (number) => `https://www.rfc-editor.org/rfc/rfc6455#section-${number}`;

  it('gives the status, the headers and a chunked body, and logs no secret', async () => {
    const body = `{"rejected":"${SECRET}"}`;
    const server = await startServer(
      () =>
        `HTTP/1.1 401 Bad token ${SECRET}\r\nSet-Cookie: id=${SECRET}\r\nTransfer-Encoding: chunked\r\n\r\n` +
        `${body.length.toString(16)}\r\n${body}\r\n0\r\n\r\n`,
    );
    const url = `ws://me:${SECRET}@127.0.0.1:${server.port}/?token=${SECRET}`;
    const error = await failure('FW_HANDSHAKE_STATUS', url, { headers: { Cookie: SECRET } });
    expect(error).toBeInstanceOf(HandshakeError);
    expect([error.status, error.headers['set-cookie'], error.body]).toEqual([401, `id=${SECRET}`, body]);
    expect(inspect(error)).not.toContain(server.requests[0].headers['sec-websocket-key']);
    await server.allClosed();
  });

  it('cuts a long body at 64 KiB', async () => {
    const server = await startServer(() => `HTTP/1.1 500 Oops\r\n\r\n${'x'.repeat(1 << 20)}`);
    expect((await failure('FW_HANDSHAKE_STATUS', server.url)).body).toHaveLength(65_536);
    await server.allClosed();
  });

  it('does not wait for a body that never ends', async () => {
    const server = await startServer(() => 'HTTP/1.1 401 No\r\nContent-Length: 99\r\n\r\nso far');
    const error = await failure('FW_HANDSHAKE_STATUS', server.url, { connectTimeoutMs: 600_000 });
    expect(error.body).toBe('so far');
    await server.allClosed();
  });

  it('reads a body that the close ends', async () => {
    const server = await startServer(({ socket }) => socket.end('HTTP/1.0 403 No\r\n\r\ngo away'));
    expect((await failure('FW_HANDSHAKE_STATUS', server.url)).body).toBe('go away');
  });

  it.each([
    ['429 Slow\r\nRetry-After: 5', 'FW_HANDSHAKE_STATUS', { status: 429, retryAfterMs: 5000 }],
    ['200 OK\r\nContent-Type: text/html', 'FW_HANDSHAKE_HTML_PAGE', { status: 200 }],
    ['200 OK\r\nContent-Type: application/json', 'FW_HANDSHAKE_STATUS', { retryAfterMs: undefined }],
    ['404 No\r\nContent-Type: text/html', 'FW_HANDSHAKE_STATUS', { status: 404, rfc: section('4.1') }],
    ['426 Old\r\nSec-WebSocket-Version: 8, 7', 'FW_HANDSHAKE_VERSION', { status: 426, rfc: section('4.4') }],
  ])('of %j is %s', async (head, code, expected) => {
    const server = await startServer(() => `HTTP/1.1 ${head}\r\nContent-Length: 0\r\n\r\n`);
    expect(await failure(code, server.url)).toMatchObject(expected);
  });

  it.each([
    ['Sec-WebSocket-Protocol', 'FW_HANDSHAKE_UNOFFERED_PROTOCOL'],
    ['Sec-WebSocket-Extensions', 'FW_HANDSHAKE_UNOFFERED_EXTENSION'],
    ['Sec-WebSocket-Accept', 'FW_HANDSHAKE_BAD_ACCEPT'],
  ])('follows a wrong %s, and names the value', async (name, code) => {
    const server = await startServer((request) =>
      switching(request, ['Upgrade: websocket', 'Connection: Upgrade', `${name}: surprise`]),
    );
    expect((await failure(code, server.url)).message).toContain('surprise');
    await server.allClosed();
  });

  it('does not repeat the request when the server merely echoes it', async () => {
    const server = await startServer(({ text }) => text);
    await failure('FW_HANDSHAKE_NOT_HTTP', `${server.url}?token=${SECRET}`);
  });

  it.each([
    ['closes', (socket) => socket.end()],
    ['resets', (socket) => socket.resetAndDestroy()],
    ['closes in the middle of the head', (socket) => socket.end('HTTP/1.1 101 OK\r\nUpgr')],
  ])('is a reset when the server %s', async (_, end) => {
    const server = await startServer(({ socket }) => end(socket));
    expect(await failure('FW_CONNECT_RESET', server.url)).toBeInstanceOf(ConnectError);
  });
});

describe('the deadline', () => {
  it.each([
    ['upgrade', (port) => [`ws://127.0.0.1:${port}`]],
    ['tls', (port) => [`wss://127.0.0.1:${port}`]],
    ['tunnel', (port) => ['ws://a.test', { proxy: `http://127.0.0.1:${port}` }]],
    ['tunnel', (port) => ['ws://a.test', { proxy: `socks5://127.0.0.1:${port}` }]],
  ])('names the %s step when the peer never answers', async (step, target) => {
    fakeTimeouts();
    const silent = await listen(
      net.createServer((socket) => socket.once('data', () => vi.advanceTimersByTime(30_000))),
    );
    const error = await failure('FW_CONNECT_TIMEOUT', ...target(silent.port));
    expect(error).toMatchObject({
      context: { step, connectTimeoutMs: 30_000 },
      cause: { name: 'TimeoutError' },
    });
    await silent.allClosed();
  });

  it('covers a lookup that never answers', async () => {
    const error = await failure('FW_CONNECT_TIMEOUT', 'ws://a.test', { lookup() {}, connectTimeoutMs: 10 });
    expect(error.context.step).toBe('dns');
  });

  it('does not hide a status that has already come', async () => {
    fakeTimeouts();
    const server = await startServer(() => 'HTTP/1.1 401 No\r\n\r\n');
    const failing = failure('FW_HANDSHAKE_STATUS', server.url, { connectTimeoutMs: 500 });
    await until(() => vi.getTimerCount() >= 2);
    vi.advanceTimersByTime(500);
    expect((await failing).status).toBe(401);
    expect(vi.getTimerCount()).toBe(0);
  });

  it('leaves no timer once open', async () => {
    fakeTimeouts();
    await open((await startServer()).url);
    expect(vi.getTimerCount()).toBe(0);
  });
});

describe('the signal', () => {
  const reason = new Error('changed my mind');

  it('rejects with its reason, and closes the socket', async () => {
    const controller = new AbortController();
    const server = await startServer(() => controller.abort(reason));
    await expect(open(server.url, { signal: controller.signal })).rejects.toBe(reason);
    await server.allClosed();
  });

  it('prevents even the lookup if it has already fired', async () => {
    const lookup = vi.fn();
    await expect(open('ws://a.test', { lookup, signal: AbortSignal.abort(reason) })).rejects.toBe(reason);
    expect(lookup).not.toHaveBeenCalled();
  });

  it('may fire from inside the lookup', async () => {
    const controller = new AbortController();
    const options = { signal: controller.signal, lookup: () => controller.abort(reason) };
    await expect(open('ws://a.test', { ...options, connectTimeoutMs: 600_000 })).rejects.toBe(reason);
  });

  it('is let go of, whether the connection opens or not', async () => {
    const { signal } = new AbortController();
    const server = await startServer();
    await open(server.url, { signal });
    await failure('FW_HANDSHAKE_NO_PROTOCOL', server.url, { signal, protocols: ['a'] });
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });
});
