import { FrameType } from '@framewire/framing';
import { connect } from 'framewire';
import { openChannel } from 'framewire/channel';
import { msgpack } from 'framewire/codecs/msgpack';
import { gzip } from 'framewire/compression/gzip';
import { defineProtocol, json } from 'framewire/protocol';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { bare, DATA, echo, encode, FIRST_ACK, failure, open, opening, roundTrip, serve } from './support.ts';

const prices = (version, price, more = {}) =>
  defineProtocol({
    name: 'prices',
    version,
    messages: { tick: z.object({ price }) },
    codecs: [json()],
    ...more,
  });
const v1 = prices(1, z.number());
const v2 = prices(2, z.string(), { codecs: [msgpack(), json()], compression: [gzip()] });

describe('negotiation', () => {
  it('serves several versions at once', async () => {
    const server = await serve({
      protocols: [v1, v2],
      onChannel: (channel) => channel.send('tick', { price: channel.speaks(v2) ? '1.50' : 1.5 }),
    });
    const [older, newer] = await Promise.all([v1, v2].map((protocol) => open(server.url, { protocol })));
    expect(await older.receive()).toEqual({ type: 'tick', data: { price: 1.5 } });
    expect(await newer.receive()).toEqual({ type: 'tick', data: { price: '1.50' } });
    expect(older.protocol).toEqual({ name: 'prices', version: 1, codec: 'json', compressor: undefined });
    expect(newer.protocol).toEqual({ name: 'prices', version: 2, codec: 'msgpack', compressor: 'gzip' });
  });

  it('settles on what both sides have', async () => {
    const server = await serve({ protocols: [v2] });
    const channel = await open(server.url, { protocol: prices(2, z.string()) });
    expect(channel.protocol).toMatchObject({ codec: 'json', compressor: undefined });
    expect((await server.accepted.next()).protocol).toEqual(channel.protocol);
  });

  it.each([
    ['another version', [v2], v1, /prices v2.*prices v1/],
    ['no codec in common', [v1], prices(1, z.number(), { codecs: [msgpack()] }), /json.*msgpack/],
    ['a client with no protocol', [v1], undefined, /prices v1.*nothing/],
    ['a server with no protocol', [], v1, /nothing.*prices v1/],
  ])('names both offers when there is %s', async (_, protocols, protocol, message) => {
    const server = await serve({ protocols });
    const error = await failure(open(server.url, { protocol }));
    expect(error).toMatchObject({ code: 'FW_CHANNEL_NO_AGREEMENT', message: expect.stringMatching(message) });
    expect(server.accepted.all).toEqual([]);
  });

  it('tells a stranger nothing of its protocols', async () => {
    const server = await serve({ protocols: [v2], authenticate: () => false });
    expect((await failure(open(server.url, { protocol: v1 }))).message).not.toContain('prices');
  });

  it('carries plain bytes with no protocol', async () => {
    const channel = await open((await serve({ onChannel: echo })).url);
    await channel.send(Uint8Array.of(0, 255));
    expect(await channel.receive()).toEqual({ type: 'binary', data: Uint8Array.of(0, 255) });
    expect(channel.protocol).toBeUndefined();
  });
});

describe('a bad opening', () => {
  it.each([
    ['another wire version', encode(opening({ wireVersion: 2 })), 'FW_CHANNEL_NO_AGREEMENT'],
    ['data first', encode([DATA]), 'FW_CHANNEL_VIOLATION'],
    ['data in place of Auth', encode([...opening().slice(0, 2), FIRST_ACK, DATA]), 'FW_CHANNEL_VIOLATION'],
    [
      'a torn Error frame',
      encode([{ ...DATA, type: FrameType.Error, payload: Buffer.of(1) }]),
      'FW_CHANNEL_VIOLATION',
    ],
    ['text', 'hello', 'FW_CHANNEL_VIOLATION'],
    ['noise', Buffer.alloc(100, 7), 'FW_CHANNEL_DAMAGED'],
    ['over 16 KiB', encode(opening({ token: 'x'.repeat(16 * 1024) })), 'FW_CHANNEL_VIOLATION'],
    ['over the limit of a WebSocket message', Buffer.alloc(128 * 1024 + 1), 'FW_CONNECTION_LOST'],
  ])('never reaches the application: %s', async (_, message, code) => {
    const server = await serve({ authenticate: () => server.errors.record('authenticate ran') });
    const { types } = await (await bare(server.url, [message])).ended;
    expect(types.filter((type) => type !== FrameType.Error)).toEqual([]);
    expect((await server.refusals.next()).code).toBe(code);
    expect([...server.accepted.all, ...server.errors.all]).toEqual([]);
  });

  it('ends at a message of more than 1,024 fragments', async () => {
    const { socket, ended } = await bare((await serve()).url);
    for (let count = 0; count <= 1024; count++) socket.send(Buffer.of(1), { fin: false });
    expect((await ended).code).toBe(1008);
  });

  it('ends at the deadline if the client says nothing', async () => {
    const server = await serve({ openTimeoutMs: 30 });
    expect(await (await bare(server.url)).ended).toEqual({ code: 1006, types: [] });
    expect((await server.refusals.next()).code).toBe('FW_CHANNEL_OPEN_TIMEOUT');
  });

  it('gives no session to a client that is admitted after the deadline', async () => {
    let isFirst = true;
    const server = await serve({
      openTimeoutMs: 1000,
      maxSessions: 1,
      async authenticate() {
        if (isFirst) await server.refusals.next();
        isFirst = false;
        return 'someone';
      },
    });
    expect((await (await bare(server.url, [encode([...opening(), FIRST_ACK])])).ended).types).toEqual([]);
    expect((await open(server.url)).state).toBe('open');
  });

  it("ends at the client's deadline if the server does not answer", async () => {
    const server = await serve({ authenticate: () => new Promise(() => {}) });
    await expect(open(server.url, { openTimeoutMs: 30 })).rejects.toMatchObject({
      code: 'FW_CHANNEL_OPEN_TIMEOUT',
    });
  });

  it('takes one of maxOpenings until it ends, which an open channel does not', async () => {
    const server = await serve({ maxOpenings: 1, onChannel: echo });
    const channel = await open(server.url);
    const { socket } = await bare(server.url);
    await expect(open(server.url)).rejects.toMatchObject({ status: 503 });
    expect((await server.refusals.next()).code).toBe('FW_CHANNEL_SERVER_FULL');
    expect(await roundTrip(channel)).toBe('hello');
    socket.terminate();
    await server.refusals.next();
    expect(await roundTrip(await open(server.url))).toBe('hello');
  });
});

it.each([
  [{ windowbytes: 1 }, /There is no windowbytes.*windowBytes.*maxAttempts.*headers/s],
  [{ overflow: 'drop-oldest' }, /There is no overflow/],
  [{ auth: { key: 'k'.repeat(32) } }, /auth.key must be what sharedKey returns/],
  [null, /options must be an object/],
])('refuses %j before it connects', async (options, message) => {
  await expect(openChannel('ws://127.0.0.1:1', options)).rejects.toThrow(message);
});

it('tells a plain client that sends text what the URL is for', async () => {
  const ws = await connect((await serve()).url);
  ws.send('hello');
  expect(await ws.closed).toMatchObject({ code: 1003, reason: expect.stringContaining('openChannel') });
});
