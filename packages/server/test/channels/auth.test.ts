import { createHmac } from 'node:crypto';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { inspect } from 'node:util';
import { FrameType } from '@framewire/framing';
import { aesGcm, sharedKey } from 'framewire/channel';
import { describe, expect, it } from 'vitest';
import { WebSocketServer } from 'ws';
import { createAuthority } from '../../../../test/support/certificates.ts';
import { Command } from '../../../channel/src/command.ts';
import * as Tag from '../../../channel/src/tags.ts';
import {
  bare,
  DATA,
  echo,
  encode,
  event,
  FIRST_ACK,
  failure,
  KEY,
  listening,
  OTHER_KEY,
  open,
  opening,
  parse,
  REFUSED,
  relay,
  roundTrip,
  serve,
} from './support.ts';

const TOKEN = 't0ken-of-the-right-client';
const byToken = ({ token }) => token === TOKEN && { id: 'right' };

describe('a bearer token', () => {
  it('gets in if authenticate says so, with the identity that it gave', async () => {
    const server = await serve({
      authenticate: async (shown) => ({ id: shown.token, url: shown.request.url }),
    });
    await open(`${server.url}/room?n=1`, { auth: { token: TOKEN } });
    expect((await server.accepted.next()).identity).toEqual({ id: TOKEN, url: '/room?n=1' });
  });

  it.each([['wrong'], [undefined]])('is refused if %s, with the data behind it', async (token) => {
    const server = await serve({ authenticate: byToken });
    await expect(open(server.url, { auth: { token } })).rejects.toMatchObject(REFUSED);
    const eager = await bare(server.url, [encode([...opening({ token }), FIRST_ACK, DATA])]);
    expect((await eager.ended).types).toEqual([FrameType.Error]);
    expect([...server.accepted.all, ...server.channels]).toEqual([]);
  });

  it('is refused if authenticate throws, and only the server learns why', async () => {
    const cause = new Error('no such row');
    const server = await serve({ authenticate: () => Promise.reject(cause) });
    const error = await failure(open(server.url));
    expect(error).toMatchObject(REFUSED);
    expect(inspect(error)).not.toContain(cause.message);
    expect((await server.refusals.next()).cause).toBe(cause);
  });

  it('is refused when replayed, if authenticate takes each once', async () => {
    const unused = new Set([TOKEN]);
    const server = await serve({ authenticate: ({ token }) => unused.delete(token), onChannel: echo });
    const tap = await relay(server.url);
    await roundTrip(await open(tap.url, { auth: { token: TOKEN } }));
    expect((await (await bare(server.url, tap.links[0].up)).ended).types).toEqual([FrameType.Error]);
  });

  it('may have 8 KiB and no more', async () => {
    const server = await serve({ authenticate: ({ token }) => token.length });
    await open(server.url, { auth: { token: 'x'.repeat(8192) } });
    expect((await server.accepted.next()).identity).toBe(8192);
    await expect(open(server.url, { auth: { token: 'x'.repeat(8193) } })).rejects.toMatchObject({
      code: 'FW_USAGE_INVALID_OPTION',
    });
  });
});

describe('the route of a token', () => {
  const INSECURE = { code: 'FW_USAGE_INSECURE_TOKEN' };

  /** A server, and a `lookup` that leads every name to it. */
  async function underAnyName(options = {}) {
    const server = await serve({ authenticate: byToken, ...options });
    const names = [];
    const lookup = (name, { all }, done) => {
      names.push(name);
      return all ? done(null, [{ address: '127.0.0.1', family: 4 }]) : done(null, '127.0.0.1', 4);
    };
    return { names, lookup, at: (name) => server.url.replace('127.0.0.1', name) };
  }

  it.each(['api.test', 'localhost.test', '127.0.0.1.test', 'app.localhost'])(
    'is not plain ws to %s, which is not even looked up',
    async (name) => {
      const { names, lookup, at } = await underAnyName();
      const token = () => names.push('the token was asked for') && TOKEN;
      await expect(open(at(name), { lookup, auth: { token } })).rejects.toMatchObject(INSECURE);
      expect(names).toEqual([]);
    },
  );

  it('may be localhost, or plain ws if the caller allows it', async () => {
    const { names, lookup, at } = await underAnyName();
    await open(at('localhost'), { lookup, auth: { token: TOKEN } });
    await open(at('api.test'), { lookup, auth: { token: TOKEN, allowInsecure: true } });
    expect(names).toEqual(['localhost', 'api.test']);
  });

  it('may be wss to any name', async () => {
    const { key, cert, ca } = createAuthority().issue(['api.test']);
    const { lookup, at } = await underAnyName({ tls: { key, cert } });
    expect((await open(at('api.test'), { lookup, tls: { ca }, auth: { token: TOKEN } })).state).toBe('open');
  });

  it('is not plain ws through a proxy', async () => {
    const proxy = `http://127.0.0.1:${await listening(createServer())}`;
    await expect(open((await serve()).url, { proxy, auth: { token: TOKEN } })).rejects.toMatchObject(
      INSECURE,
    );
  });

  it('does not follow a redirect to another origin', async () => {
    const server = await serve();
    const port = await listening(
      createServer((_, response) => response.writeHead(307, { location: server.url }).end()),
    );
    const url = `ws://127.0.0.1:${port}`;
    await expect(open(url, { maxRedirects: 1, auth: { token: TOKEN } })).rejects.toMatchObject(INSECURE);
    expect((await server.refusals.next()).code).toBe('FW_CONNECTION_LOST');
    expect((await open(url, { maxRedirects: 1 })).state).toBe('open');
  });
});

describe('a shared key', () => {
  it.each([
    ['default', 'another key'],
    ['third', 'no key with that id'],
  ])('that fails under the id %s tells the server why, and not the client', async (id, why) => {
    const server = await serve({ sharedKeys: { default: KEY } });
    const error = await failure(open(server.url, { auth: { key: sharedKey(OTHER_KEY, id) } }));
    expect(inspect(error)).not.toContain(why);
    expect((await server.refusals.next()).cause.message).toContain(why);
  });

  const sharedKeys = { default: KEY, second: OTHER_KEY };

  it.each([
    ['a record', sharedKeys],
    ['a function', async (id) => sharedKeys[id]],
  ])('is found in %s', async (_, keys) => {
    const server = await serve({ sharedKeys: keys });
    await open(server.url, { auth: { key: sharedKey(Buffer.from(OTHER_KEY), 'second') } });
    expect((await server.accepted.next()).identity).toEqual({ keyId: 'second' });
  });

  it.each([
    ['wrong', { key: sharedKey(OTHER_KEY) }],
    ['missing', {}],
    ['swapped for a token', { token: KEY }],
    ['under an unknown id', { key: sharedKey(KEY, 'third') }],
    ['under an id that every object has', { key: sharedKey(KEY, 'constructor') }],
  ])('is refused if %s', async (_, auth) => {
    const server = await serve({ sharedKeys });
    await expect(open(server.url, { auth })).rejects.toMatchObject(REFUSED);
    expect(server.accepted.all).toEqual([]);
  });

  it('still needs the word of authenticate', async () => {
    const server = await serve({ sharedKeys, authenticate: ({ keyId }) => keyId === 'second' });
    await expect(open(server.url, { auth: { key: sharedKey(KEY) } })).rejects.toMatchObject(REFUSED);
    expect((await open(server.url, { auth: { key: sharedKey(OTHER_KEY, 'second') } })).state).toBe('open');
  });

  async function recordedExchange() {
    const server = await serve({ sharedKeys, onChannel: echo });
    const tap = await relay(server.url);
    const channel = await open(tap.url, { auth: { key: sharedKey(KEY) } });
    await roundTrip(channel);
    return { server, tap, channel, ...tap.links[0] };
  }

  it('is proved by an HMAC over both nonces, and never sent', async () => {
    const { up, down } = await recordedExchange();
    const field = (messages, index, tag) => new Command(parse(messages)[index].payload).bytes(tag);
    const hmac = createHmac('sha256', KEY).update('framewire client proof');
    hmac
      .update(field(up, 0, Tag.Nonce))
      .update(field(down, 0, Tag.Nonce))
      .update('default');
    expect(Buffer.from(field(up, 3, Tag.Proof))).toEqual(hmac.digest());
    expect(Buffer.concat([...up, ...down]).includes(KEY)).toBe(false);
  });

  it('refuses a replayed opening and a replayed resume', async () => {
    const { server, tap, channel } = await recordedExchange();
    tap.cut();
    await event(channel, 'reconnect');
    await roundTrip(channel);
    expect(tap.links).toHaveLength(2);
    for (const { up } of tap.links) {
      expect((await (await bare(server.url, up)).ended).types).toEqual([FrameType.Auth, FrameType.Error]);
      expect(await server.refusals.next()).toMatchObject(REFUSED);
    }
    expect(server.channels).toHaveLength(1);
    expect(await roundTrip(channel)).toBe('hello');
  });

  it('lets the client refuse a replayed server', async () => {
    const { down } = await recordedExchange();
    const http = createServer();
    new WebSocketServer({ server: http }).on('connection', (socket) =>
      down.map((message) => socket.send(message)),
    );
    const opened = open(`ws://127.0.0.1:${await listening(http)}`, { auth: { key: sharedKey(KEY) } });
    await expect(opened).rejects.toMatchObject({ code: 'FW_CHANNEL_SERVER_UNPROVEN' });
  });
});

describe('a client certificate', () => {
  const authority = createAuthority();
  const authenticate = ({ certificate }) => certificate?.subject.CN;

  it('reaches authenticate only if TLS verified it', async () => {
    const server = await serve({ tls: true, clientCa: authority.ca, authenticate });
    const openWith = ({ key, cert }) => open(server.url, { tls: { key, cert, ca: server.ca } });
    const bad = [{}, createAuthority().issue(['device']), authority.issue(['device'], { expired: true })];
    for (const each of bad) await expect(openWith(each)).rejects.toMatchObject(REFUSED);
    expect(server.accepted.all).toEqual([]);
    await openWith(authority.issue(['device']));
    expect((await server.accepted.next()).identity).toBe('device');
  });

  it("works on the user's own HTTPS server", async () => {
    const https = createTlsServer({ ...authority.issue(), requestCert: true, rejectUnauthorized: false });
    await listening(https);
    const server = await serve({ server: https, authenticate });
    const forged = { ...createAuthority().issue(['device']), ca: authority.ca };
    await expect(open(server.url, { tls: forged })).rejects.toMatchObject(REFUSED);
    await open(server.url, { tls: authority.issue(['device']) });
    expect((await server.accepted.next()).identity).toBe('device');
  });
});

it('shows no secret in errors, channels or the server', async () => {
  const cipher = aesGcm(Buffer.from(KEY));
  const server = await serve({
    sharedKeys: { default: KEY },
    authenticate: ({ token }) => token === TOKEN && token,
    cipher,
  });
  const failures = [
    open(server.url, { auth: { token: `${TOKEN}!`, key: sharedKey(KEY) }, cipher }),
    open(server.url, { auth: { token: TOKEN, key: sharedKey(OTHER_KEY) }, cipher }),
    open(server.url, { auth: { token: TOKEN.repeat(400) } }),
    open(server.url, { auth: { key: KEY } }),
    (async () => sharedKey(KEY.slice(0, 8)))(),
    serve({ sharedKeys: { default: KEY.slice(0, 8) } }),
    (async () => aesGcm(KEY))(),
  ].map(failure);
  const channel = await open(server.url, { auth: { token: TOKEN, key: sharedKey(KEY) }, cipher });
  const things = [
    await Promise.all(failures),
    channel,
    await server.accepted.next(),
    server,
    cipher,
    sharedKey(KEY),
  ];
  expect(inspect(things, { depth: 20, getters: true })).not.toMatch(/t0ken|k3y-|other-0|Uint8Array|Buffer/);
});
