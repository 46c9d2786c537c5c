import { once } from 'node:events';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { closeFrame, frame, OP } from '../support/raw-frames.ts';
import { scriptedPair } from '../support/scripted-server.ts';
import { until } from '../support/waiting.ts';
import { numbered, numberOf, parsed, repeated } from './support.ts';

const KIB = 1024;
const MIB = KIB * KIB;
const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);
const messages = (count, size) => range(0, count).map((index) => numbered(index, size));

function warnings() {
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return spy.mock.calls;
}

async function numbersRead(ws) {
  const numbers = [];
  try {
    for await (const message of ws) numbers.push(numberOf(message));
  } catch (error) {
    return { numbers, error };
  }
  return { numbers };
}

describe('pause', () => {
  test('holds a fast sender to a slow reader, and loses nothing', async () => {
    warnings();
    const { ws, peer } = await scriptedPair();
    peer.write(...messages(1000, 64 * KIB), closeFrame(1000));
    await until(() => ws.stats.unreadBytes > 4 * MIB);
    for (let index = 0; index < 1000; index++) {
      await new Promise(setImmediate);
      // The limit, the message that crossed it, and one read.
      expect(ws.stats.bytesReceived - index * (64 * KIB + 10)).toBeLessThan(4 * MIB + 64 * KIB + 257 * KIB);
      expect(numberOf(await ws.receive())).toBe(index);
    }
    expect(ws.stats.messagesDropped).toBe(0);
  });

  test('counts empty messages too', async () => {
    warnings();
    const { ws, peer } = await scriptedPair({ maxUnreadBytes: 128 * 100 });
    peer.write(repeated(frame(OP.text), 50_000), closeFrame(1000));
    await until(() => ws.stats.messagesReceived > 0);
    expect(ws.stats.messagesReceived).toBe(101);
    let count = 0;
    for await (const _ of ws) count++;
    expect(count).toBe(50_000);
  });

  test('warns once, naming the option, if nothing has ever read', async () => {
    const calls = warnings();
    const { ws, peer } = await scriptedPair({ maxUnreadBytes: KIB });
    peer.write(...messages(20, KIB), closeFrame(1000));
    await until(() => calls.length > 0);
    expect((await numbersRead(ws)).numbers).toEqual(range(0, 20));
    expect(calls).toEqual([[expect.stringMatching(/maxUnreadBytes.*overflow/), expect.anything()]]);
  });

  test('does not warn about a reader that is only slow', async () => {
    const calls = warnings();
    const { ws, peer } = await scriptedPair({ maxUnreadBytes: KIB });
    peer.write(...messages(20, KIB));
    await ws.receive();
    await until(() => ws.stats.unreadBytes > KIB);
    expect(calls).toEqual([]);
  });

  test('still answers a Ping or a Close that is right behind the message that filled it', async () => {
    const { ws, peer } = await scriptedPair({ maxUnreadBytes: KIB });
    peer.write(numbered(7, MIB));
    await parsed(peer);
    peer.socket.end(closeFrame(1000));
    expect(await ws.closed).toMatchObject({ code: 1000, handshakeCompleted: true });
    expect(await numbersRead(ws)).toEqual({ numbers: [7] });
  });

  test('lets close() reach the answer, keeping a gapless start and counting the rest', async () => {
    warnings();
    const { ws, peer } = await scriptedPair({ maxUnreadBytes: 64 * KIB });
    peer.write(...messages(500, 16 * KIB));
    await until(() => ws.stats.unreadBytes > 64 * KIB);
    const closing = ws.close();
    await once(ws, 'drop');
    const reading = numbersRead(ws);
    await peer.nextOf(OP.close);
    peer.socket.end(closeFrame(1000));
    expect(await closing).toMatchObject({ handshakeCompleted: true });
    expect(await reading).toEqual({ numbers: range(0, 500 - ws.stats.messagesDropped) });
  });
});

describe('drop-oldest', () => {
  const options = { overflow: 'drop-oldest', maxUnreadBytes: 5 * (KIB + 128) };

  test('keeps the newest, and says how many went', async () => {
    const { ws, peer } = await scriptedPair(options);
    let dropped = 0;
    ws.on('drop', (count) => {
      dropped += count;
    });
    peer.socket.end(Buffer.concat([...messages(100, KIB), closeFrame(1000)]));
    await ws.closed;
    expect(await numbersRead(ws)).toEqual({ numbers: range(95, 100) });
    expect([dropped, ws.stats.messagesDropped]).toEqual([95, 95]);
  });

  test('drops fragmented messages whole, and keeps a newest one that is over the limit', async () => {
    const { ws, peer } = await scriptedPair(options);
    const fragmented = (letter) => [
      frame(OP.text, letter, { fin: false }),
      repeated(frame(OP.continuation, letter, { fin: false }), 9998),
      frame(OP.continuation, letter),
    ];
    peer.write(...fragmented('a'), ...fragmented('b'));
    await parsed(peer);
    expect(ws.stats.unreadBytes).toBeLessThan(2 * options.maxUnreadBytes);
    expect(await ws.receive()).toEqual({ type: 'text', data: 'b'.repeat(10_000), fragments: 10_000 });
    expect(ws.stats.messagesDropped).toBe(1);
  });

  test('bounds an endless message that nobody reads by maxMessageBytes', async () => {
    const { ws, peer } = await scriptedPair({ ...options, maxMessageBytes: 64 * KIB });
    const more = frame(OP.continuation, Buffer.alloc(KIB), { fin: false });
    peer.write(frame(OP.binary, '', { fin: false }), repeated(more, 100));
    expect(await ws.closed).toMatchObject({ code: 1009, error: { kind: 'message-too-large' } });
  });
});

describe('close', () => {
  test('ends with 1008 and its own error, after what was kept', async () => {
    const { ws, peer } = await scriptedPair({ overflow: 'close', maxUnreadBytes: 5 * (KIB + 128) });
    peer.write(...messages(100, KIB));
    expect((await peer.nextOf(OP.close)).closeCode).toBe(1008);
    expect(await numbersRead(ws)).toMatchObject({
      numbers: range(0, 6),
      error: { code: 'FW_INBOX_OVERFLOW' },
    });
  });

  test('is not set off by a listener, or by one large message', async () => {
    const { ws, peer } = await scriptedPair({ overflow: 'close', maxUnreadBytes: KIB });
    peer.write(numbered(0, MIB));
    await parsed(peer);
    const listener = vi.fn();
    ws.on('message', listener);
    peer.write(...messages(100, KIB));
    await parsed(peer);
    expect([listener.mock.calls.length, ws.state]).toEqual([101, 'open']);
  });
});
