import { once } from 'node:events';
import { ClosedByPeerError, ConnectionLostError, Opcode, StateError } from 'framewire';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { closeFrame, frame, OP } from '../support/raw-frames.ts';
import { scriptedPair } from '../support/scripted-server.ts';
import { until } from '../support/waiting.ts';
import { parsed } from './support.ts';

const texts = (...words) => Buffer.concat(words.map((word) => frame(OP.text, word)));
const shape = ({ opcode, fin, payload }) => [opcode, fin, Buffer.from(payload).toString()];

async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

describe('message readers', () => {
  test('get what came with the 101, once, however late they ask', async () => {
    const { ws, peer } = await scriptedPair({}, { first: texts('hi') });
    await parsed(peer);
    await peer.write(frame(OP.binary, [1, 2]), closeFrame(1000));
    expect(await collect(ws)).toStrictEqual([
      { type: 'text', data: 'hi', fragments: 1 },
      { type: 'binary', data: Uint8Array.of(1, 2), fragments: 1 },
    ]);
  });

  test('share messages in the order that they asked', async () => {
    const { ws, peer } = await scriptedPair();
    const reads = [ws.receive(), ws.messages().next(), ws.receive()];
    peer.write(texts('a', 'b', 'c'));
    expect(await Promise.all(reads)).toMatchObject([{ data: 'a' }, { value: { data: 'b' } }, { data: 'c' }]);
  });

  test('are one at a time with singleConsumer', async () => {
    const { ws, peer } = await scriptedPair({ singleConsumer: true });
    const first = ws.receive();
    await expect(ws.receiveFrame()).rejects.toMatchObject({ code: 'FW_STATE_CONCURRENT_READ' });
    peer.write(texts('a'));
    expect((await first).data).toBe('a');
  });

  test('lose nothing to an abandoned read, even between fragments', async () => {
    const { ws, peer } = await scriptedPair();
    const controller = new AbortController();
    const abandoned = ws.receive({ signal: controller.signal });
    peer.write(frame(OP.text, 'one ', { fin: false }));
    await parsed(peer);
    controller.abort('enough');
    await expect(abandoned).rejects.toBe('enough');
    peer.write(frame(OP.continuation, 'two'));
    expect(await ws.receive()).toEqual({ type: 'text', data: 'one two', fragments: 2 });
  });

  test('leave the socket open when a loop breaks', async () => {
    const { ws } = await scriptedPair({}, { first: texts('a', 'b') });
    for await (const _ of ws) break;
    expect(ws.state).toBe('open');
    expect((await ws.receive()).data).toBe('b');
  });

  test('read the text first when it came with Close and FIN', async () => {
    const { ws, peer } = await scriptedPair();
    peer.socket.end(Buffer.concat([texts('last'), closeFrame(1000, 'done')]));
    await ws.closed;
    expect((await ws.receive()).data).toBe('last');
    const error = await ws.receive().catch((reason) => reason);
    expect(error).toBeInstanceOf(ClosedByPeerError);
    expect(error).toMatchObject({ closeCode: 1000, reason: 'done' });
  });

  test.each([1000, 1001, undefined])('end a loop quietly after Close %s', async (code) => {
    const { ws } = await scriptedPair({}, { first: Buffer.concat([texts('a'), closeFrame(code)]) });
    expect(await collect(ws)).toHaveLength(1);
  });

  test.each([1008, 1011, 4000])('throw out of a loop after Close %s', async (closeCode) => {
    const { ws } = await scriptedPair({}, { first: closeFrame(closeCode) });
    await expect(collect(ws)).rejects.toMatchObject({ code: 'FW_CLOSED_BY_PEER', closeCode });
  });

  test('get whole messages and then an error when the link ends inside a frame', async () => {
    const { ws, peer } = await scriptedPair();
    peer.socket.end(texts('whole', 'torn').subarray(0, -1));
    expect((await ws.receive()).data).toBe('whole');
    await expect(collect(ws)).rejects.toBeInstanceOf(ConnectionLostError);
  });

  test('get U+FFFD for bad text when validation is off, while frames keep the bytes', async () => {
    const bad = frame(OP.text, [0x61, 0xff]);
    const { ws } = await scriptedPair({ validateIncomingUtf8: false }, { first: Buffer.concat([bad, bad]) });
    expect((await ws.receive()).data).toBe('a\ufffd');
    expect((await ws.receiveFrame()).payload).toEqual(Uint8Array.of(0x61, 0xff));
  });
});

describe('message listeners', () => {
  test('all get what was waiting, in order, before what comes next', async () => {
    const { ws, peer } = await scriptedPair({}, { first: texts('a', 'b') });
    await parsed(peer);
    const seen = [];
    ws.on('message', ({ data }) => seen.push(`1${data}`));
    ws.addListener('message', ({ data }) => seen.push(`2${data}`));
    peer.socket.end(Buffer.concat([texts('c'), closeFrame(1000)]));
    await once(ws, 'close');
    expect(seen).toEqual(['1a', '2a', '1b', '2b', '1c', '2c']);
  });

  test('leave the rest waiting when added with once', async () => {
    const { ws } = await scriptedPair({}, { first: texts('a', 'b') });
    expect((await once(ws, 'message'))[0].data).toBe('a');
    expect((await ws.receive()).data).toBe('b');
  });

  test('exclude pulling, and pulling excludes them', async () => {
    const { ws } = await scriptedPair();
    const listener = () => {};
    ws.on('message', listener);
    await expect(ws.receive()).rejects.toBeInstanceOf(StateError);
    await expect(ws.receiveFrame()).rejects.toBeInstanceOf(StateError);
    ws.off('message', listener);
    ws.receive();
    expect(() => ws.on('message', listener)).toThrow(StateError);
    expect(ws.listenerCount('message')).toBe(0);
  });

  test('that throw are reported as uncaught, and the next message still arrives', async () => {
    const { ws, peer } = await scriptedPair();
    const uncaught = new Promise((resolve) => process.setUncaughtExceptionCaptureCallback(resolve));
    onTestFinished(() => process.setUncaughtExceptionCaptureCallback(null));
    const listener = vi.fn().mockImplementationOnce(() => {
      throw new Error('from the listener');
    });
    ws.on('message', listener);
    peer.write(texts('a', 'b'));
    expect((await uncaught).message).toBe('from the listener');
    await until(() => listener.mock.calls.length === 2);
    expect(ws.state).toBe('open');
  });

  test('hear nothing more after one of them aborts', async () => {
    const { ws } = await scriptedPair({}, { first: texts('a', 'b') });
    const listener = vi.fn(() => ws.abort());
    ws.on('message', listener);
    await ws.closed;
    expect(listener).toHaveBeenCalledOnce();
  });
});

describe('frame readers', () => {
  const conversation = Buffer.concat([
    frame(OP.text, 'é'),
    frame(OP.binary, 'a', { fin: false }),
    frame(OP.ping, 'p'),
    frame(OP.continuation, 'b'),
    frame(OP.pong, 'q'),
    closeFrame(),
  ]);
  const shapes = [
    [Opcode.Text, true, 'é'],
    [Opcode.Binary, false, 'a'],
    [Opcode.Ping, true, 'p'],
    [Opcode.Continuation, true, 'b'],
    [Opcode.Pong, true, 'q'],
    [Opcode.Close, true, ''],
  ];

  test.each(['at once', 'late'])('get every opcode in wire order when they start %s', async (when) => {
    const { ws, peer } = await scriptedPair({}, { first: conversation });
    if (when === 'late') await peer.nextOf(OP.close);
    expect((await collect(ws.frames())).map(shape)).toEqual(shapes);
  });

  test('are not needed for a tap, which takes nothing from the inbox', async () => {
    const { ws } = await scriptedPair({}, { first: conversation });
    const tapped = [];
    ws.on('frame', (received) => tapped.push(shape(received)));
    expect(await collect(ws)).toMatchObject([{ data: 'é' }, { data: Uint8Array.of(97, 98), fragments: 2 }]);
    expect(tapped).toEqual(shapes);
  });

  test('find the newest 64 Pings, all of which were answered without a pause', async () => {
    const { ws, peer } = await scriptedPair({ maxUnreadBytes: 1 });
    peer.write(...Array.from({ length: 200 }, (_, index) => frame(OP.ping, `${index}`)));
    await until(() => peer.frames.length === 200);
    ws.abort();
    const kept = [];
    for (let count = 0; count < 64; count++) kept.push(Number((await ws.receiveFrame()).text()));
    expect(kept).toEqual(Array.from({ length: 64 }, (_, index) => 136 + index));
    await expect(ws.receiveFrame()).rejects.toMatchObject({ code: 'FW_ABORTED' });
  });

  test('must finish a message that they began', async () => {
    const { ws, peer } = await scriptedPair();
    const [first, early] = [ws.receiveFrame(), ws.receive()];
    peer.write(frame(OP.text, 'a', { fin: false }), frame(OP.continuation, 'b'), texts('c'));
    await expect(early).rejects.toMatchObject({ code: 'FW_STATE_INSIDE_MESSAGE' });
    expect((await first).text()).toBe('a');
    await expect(ws.receive()).rejects.toMatchObject({ code: 'FW_STATE_INSIDE_MESSAGE' });
    expect(() => ws.on('message', () => {})).toThrow(StateError);
    expect((await ws.receiveFrame()).text()).toBe('b');
    expect((await ws.receive()).data).toBe('c');
  });

  describe('and a message larger than maxMessageBytes', () => {
    const piece = Buffer.alloc(600);
    const large = Buffer.concat([
      frame(OP.binary, piece, { fin: false }),
      frame(OP.continuation, piece, { fin: false }),
      frame(OP.continuation, piece),
      texts('after'),
      closeFrame(1000),
    ]);

    test.each(['at once', 'late'])('stream it when they start %s', async (when) => {
      const { ws, peer } = await scriptedPair({ maxMessageBytes: 1000 }, { first: large });
      if (when === 'late') await peer.nextOf(OP.close);
      expect((await collect(ws.frames())).map(({ payload }) => payload.length)).toEqual([
        600, 600, 600, 5, 2,
      ]);
    });

    test('a late message reader gets 1009 instead, and nothing from behind it', async () => {
      const { ws, peer } = await scriptedPair({ maxMessageBytes: 1000 }, { first: large.subarray(0, -4) });
      await parsed(peer);
      await expect(ws.receive()).rejects.toMatchObject({ kind: 'message-too-large' });
      await expect(ws.receive()).rejects.toMatchObject({ kind: 'message-too-large' });
      expect((await peer.nextOf(OP.close)).closeCode).toBe(1009);
      expect(ws.stats.messagesDropped).toBe(2);
    });

    test('a message reader hears of it even after a clean close', async () => {
      const { ws, peer } = await scriptedPair({ maxMessageBytes: 1000 });
      peer.socket.end(large);
      await ws.closed;
      await expect(collect(ws)).rejects.toMatchObject({ kind: 'message-too-large' });
    });
  });
});
