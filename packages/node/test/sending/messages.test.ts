import { once } from 'node:events';
import { createServer as createHttpServer } from 'node:http';
import { createServer as createHttpsServer } from 'node:https';
import { connect } from 'framewire';
import { describe, expect, it, onTestFinished } from 'vitest';
import { WebSocketServer } from 'ws';
import { createCertificate } from '../../../../test/support/certificates.ts';
import { OP } from '../support/raw-frames.ts';
import { scriptedPair } from '../support/scripted-server.ts';
import { turns, watch } from '../support/waiting.ts';
import { brief, LARGE, MIB, nextBriefs, stalledPair, untilStalled } from './support.ts';

describe('send', () => {
  it('takes every kind of data, and keeps call order behind a Blob', async () => {
    const { ws, peer } = await scriptedPair();
    const { buffer } = new TextEncoder().encode('abcdefgh');
    const shared = new SharedArrayBuffer(2);
    new Uint8Array(shared).set([120, 121]);
    const cases = [
      ['é😀\ud800', 'text é😀\ufffd'],
      ['', 'text'],
      [new Blob(['bl', 'ob']), 'binary blob'],
      [buffer, 'binary abcdefgh'],
      [new Uint16Array(buffer, 2, 2), 'binary cdef'],
      [new DataView(buffer, 1, 2), 'binary bc'],
      [Buffer.from(buffer, 7), 'binary h'],
      [shared, 'binary xy'],
      [new Blob([]), 'binary'],
    ];
    await Promise.all(cases.map(([data]) => ws.send(data)));
    expect(await nextBriefs(peer, cases.length)).toEqual(cases.map(([, expected]) => expected));
    expect(ws.stats.messagesSent).toBe(cases.length);
  });

  it.each([[{}], [7], [null], [undefined], [[1]]])('refuses %o and stays open', async (data) => {
    const { ws } = await scriptedPair();
    await expect(ws.send(data)).rejects.toMatchObject({ name: 'UsageError', code: 'FW_USAGE_INVALID_DATA' });
    expect(ws.state).toBe('open');
  });

  it('masks each frame with a key of its own', async () => {
    const { ws, peer } = await scriptedPair();
    for (let index = 0; index < 10_000; index++) ws.send('x');
    await nextBriefs(peer, 10_000);
    expect(new Set(peer.frames.map(({ key }) => key.readInt32LE())).size).toBeGreaterThan(9_990);
  });

  it.each([10, 70_000, 5 * MIB])('never writes to a buffer of %i bytes, and frees it', async (size) => {
    const { ws, peer } = await scriptedPair();
    const original = LARGE.subarray(0, size);
    const data = Buffer.from(original);
    await ws.send(data);
    expect(data.equals(original)).toBe(true);
    data.fill(0);
    expect((await peer.next()).payload.equals(original)).toBe(true);
  });

  it('holds an awaiting sender back while the peer does not read', async () => {
    const { ws, peer } = await scriptedPair();
    peer.socket.pause();
    const sending = (async () => {
      for (let at = 0; at < LARGE.length; at += 16_384) await ws.send(LARGE.subarray(at, at + 16_384));
    })();
    const seen = watch(sending);
    await untilStalled(ws);
    expect(seen.settled).toBe(false);
    expect(ws.bufferedBytes).toBeGreaterThan(0);
    expect(ws.bufferedBytes).toBeLessThan(MIB);
    peer.socket.resume();
    await nextBriefs(peer, LARGE.length / 16_384);
    expect(Buffer.concat(peer.frames.map(({ payload }) => payload)).equals(LARGE)).toBe(true);
    await turns();
    expect(ws.bufferedBytes).toBe(0);
  });

  it('fails the whole connection past maxBufferedBytes, though one message may be larger', async () => {
    const { ws, upload } = await stalledPair({ maxBufferedBytes: MIB });
    expect(ws.state).toBe('open');
    const full = { code: 'FW_SEND_BUFFER_FULL' };
    await expect(ws.send('one more')).rejects.toMatchObject(full);
    await expect(upload).rejects.toMatchObject(full);
    expect(await ws.closed).toMatchObject({ code: 1006, error: full });
    expect(ws.bufferedBytes).toBe(0);
  });

  it('counts empty messages towards maxBufferedBytes', async () => {
    const { ws } = await stalledPair({ maxBufferedBytes: LARGE.length + 10_000 });
    for (let index = 0; index < 100; index++) ws.send('');
    expect((await ws.closed).error.code).toBe('FW_SEND_BUFFER_FULL');
  });

  it('fails rather than send a buffer that was transferred away', async () => {
    const { ws } = await scriptedPair();
    const data = new Uint8Array(8 * MIB);
    const sent = ws.send(data);
    structuredClone(data, { transfer: [data.buffer] });
    await expect(sent).rejects.toMatchObject({ code: 'FW_USAGE_BUFFER_CHANGED' });
  });

  it('splits only what is larger than fragmentBytes', async () => {
    const { ws, peer } = await scriptedPair({ fragmentBytes: 3 });
    for (const text of ['abc', 'abcdefg', '']) ws.send(text);
    const expected = ['text abc', 'text+ abc', 'continuation+ def', 'continuation g', 'text'];
    expect(await nextBriefs(peer, 5)).toEqual(expected);
    expect(ws.stats).toMatchObject({ messagesSent: 3, bytesSent: 5 * 6 + 10 });
  });

  it('keeps every byte right with more stalled connections than pooled blocks', async () => {
    const pairs = await Promise.all(Array.from({ length: 20 }, () => scriptedPair()));
    const dataOf = (index) => LARGE.subarray(index * 1001, index * 1001 + 6 * MIB);
    for (const [index, { ws, peer }] of pairs.entries()) {
      peer.socket.pause();
      ws.send(dataOf(index));
      ws.send(`after ${index}`);
    }
    for (const { ws } of pairs) await untilStalled(ws);
    // Their blocks go back to the pool while the others are still in flight.
    for (const { ws } of pairs.slice(0, 3)) ws.abort();
    for (const { peer } of pairs) peer.socket.resume();
    for (const [index, { peer }] of [...pairs.entries()].slice(3)) {
      expect((await peer.next()).payload.equals(dataOf(index))).toBe(true);
      expect(brief(await peer.next())).toBe(`text after ${index}`);
    }
  });
});

describe("a send's signal", () => {
  it('withdraws what has not begun, which stops counting as buffered', async () => {
    const { ws, peer } = await stalledPair({ maxBufferedBytes: LARGE.length + 3 * MIB });
    for (const data of [Buffer.alloc(2 * MIB), new Blob([Buffer.alloc(2 * MIB)]), Buffer.alloc(2 * MIB)]) {
      const stop = new AbortController();
      const before = ws.bufferedBytes;
      const sent = ws.send(data, { signal: stop.signal });
      await turns();
      stop.abort('enough');
      await expect(sent).rejects.toBe('enough');
      expect(ws.bufferedBytes).toBeLessThanOrEqual(before);
    }
    await expect(ws.send('never', { signal: AbortSignal.abort('early') })).rejects.toBe('early');
    ws.send('next');
    peer.socket.resume();
    expect(await nextBriefs(peer, 2)).toEqual([`binary (${LARGE.length})`, 'text next']);
  });

  it('lets what has begun finish from a copy', async () => {
    const { ws, peer } = await scriptedPair();
    const data = Buffer.from(LARGE);
    const stop = new AbortController();
    const sent = ws.send(data, { signal: stop.signal });
    stop.abort('enough');
    await expect(sent).rejects.toBe('enough');
    data.fill(0);
    expect((await peer.nextOf(OP.binary)).payload.equals(LARGE)).toBe(true);
  });
});

describe.each(['ws', 'wss'])('against a ws server over %s', (scheme) => {
  it.each([{}, { fragmentBytes: 50_001 }, { compression: true }])('echoes with %o', async (options) => {
    const certificate = scheme === 'wss' ? createCertificate() : undefined;
    const server = certificate ? createHttpsServer(certificate) : createHttpServer();
    new WebSocketServer({ server, perMessageDeflate: true }).on('connection', (socket) => {
      socket.on('message', (data, binary) => socket.send(data, { binary, compress: false }));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    const tls = certificate && { ca: certificate.ca };
    const ws = await connect(`${scheme}://127.0.0.1:${server.address().port}`, { ...options, tls });
    onTestFinished(() => ws.abort());
    // Either side of each length encoding, and of what one block holds.
    const sizes = [0, 1, 125, 126, 65_535, 65_536, 262_129, 262_130, 262_131, 262_144, 3 * MIB + 1, 2];
    for (const size of sizes) ws.send(LARGE.subarray(1, 1 + size));
    ws.sendStream(['in ', 'parts']);
    for (const size of sizes)
      expect(LARGE.subarray(1, 1 + size).equals((await ws.receive()).data)).toBe(true);
    expect((await ws.receive()).data).toBe('in parts');
    expect((await ws.ping()).pongReceived).toBe(true);
    const result = await ws.close(4000, 'done');
    expect(result).toEqual({ code: 4000, reason: 'done', handshakeCompleted: true, initiator: 'local' });
  });
});
