import { getEventListeners } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { connect } from 'framewire';
import { startEchoServer } from 'framewire/testing';
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { readFrames } from '../src/index.ts';
import { codeOf, collect, cut, join, rawFrame } from './support.ts';

const THREE = join(rawFrame(0), rawFrame(1), rawFrame(2));
const TORN = rawFrame(0, Buffer.alloc(9000)).subarray(0, 100);
const sequencesOf = (frames) => frames.map((frame) => frame.sequence);

function liveStream() {
  const live = { cancel: vi.fn() };
  live.stream = new ReadableStream({
    start(controller) {
      live.controller = controller;
    },
    cancel: live.cancel,
  });
  return live;
}

describe('readFrames', () => {
  it.each([
    ['an array', (chunks) => chunks],
    ['bytes in one piece', (chunks) => join(...chunks)],
    ['an ArrayBuffer', (chunks) => new Uint8Array(join(...chunks)).buffer],
    ['a Node stream', (chunks) => Readable.from(chunks)],
    ['a ReadableStream', (chunks) => new Blob(chunks).stream()],
    [
      'a ReadableStream that cannot be iterated',
      (chunks) =>
        Object.defineProperty(new Blob(chunks).stream(), Symbol.asyncIterator, { value: undefined }),
    ],
  ])('reads %s', async (_, source) => {
    expect(sequencesOf(await collect(readFrames(source(cut(THREE, 7)))))).toEqual([0, 1, 2]);
  });

  it('refuses a wrong source or option at the call', () => {
    for (const source of [undefined, {}, 'log.bin', Promise.resolve([])]) {
      expect(() => readFrames(source)).toThrow('source must be');
    }
    expect(() => readFrames([], { stallTimeoutMs: 0 })).toThrow('stallTimeoutMs');
    expect(codeOf(() => readFrames([], { timeout: 1 }))).toBe('FW_USAGE_UNKNOWN_OPTION');
  });

  it.each([
    [false, [0, 1]],
    [true, [0]],
  ])("delivers what it holds and then the source's error (strict: %s)", async (strict, expected) => {
    async function* source() {
      yield join(rawFrame(0), TORN, rawFrame(1));
      throw new Error('cable cut');
    }
    const frames = [];
    await expect(collect(readFrames(source(), { strict }), frames)).rejects.toThrow('cable cut');
    expect(sequencesOf(frames)).toEqual(expected);
  });

  it('takes a chunk only when the consumer needs one, and closes the source on leaving', async () => {
    const steps = [];
    function* source() {
      try {
        for (;;) yield rawFrame(steps.push('chunk'));
      } finally {
        steps.push('closed');
      }
    }
    const { signal } = new AbortController();
    for await (const frame of readFrames(source(), { signal })) if (frame.sequence === 2) break;
    expect([steps, getEventListeners(signal, 'abort')]).toEqual([['chunk', 'chunk', 'closed'], []]);
  });

  it('stops at a signal during a read, and releases either kind of stream', async () => {
    const web = liveStream();
    const node = new PassThrough();
    for (const source of [web.stream, node]) {
      const controller = new AbortController();
      const reading = readFrames(source, { signal: controller.signal }).next();
      controller.abort('enough');
      await expect(reading).rejects.toBe('enough');
    }
    expect([web.cancel.mock.calls.length, web.stream.locked, node.destroyed]).toEqual([1, false, true]);
  });

  it('destroys a Node stream when the signal has fired before the first read', async () => {
    const node = new PassThrough();
    await expect(readFrames(node, { signal: AbortSignal.abort('early') }).next()).rejects.toBe('early');
    expect(node.destroyed).toBe(true);
  });

  it('stops at a signal between the frames of one chunk', async () => {
    const controller = new AbortController();
    const frames = readFrames(THREE, { signal: controller.signal });
    await frames.next();
    controller.abort('enough');
    await expect(frames.next()).rejects.toBe('enough');
  });
});

describe('stallTimeoutMs', () => {
  beforeEach(() => vi.useFakeTimers());
  afterEach(() => vi.useRealTimers());

  function watch() {
    const { stream, controller } = liveStream();
    const seen = [];
    collect(readFrames(stream, { stallTimeoutMs: 100, onDamage: ({ cause }) => seen.push(cause) }), seen);
    return {
      seen: () => seen.map((entry) => entry.sequence ?? entry),
      async send(chunk, thenWaitMs) {
        controller.enqueue(chunk);
        await vi.advanceTimersByTimeAsync(thenWaitMs);
      },
    };
  }

  it('gives up on torn frames after silence, and reads on', async () => {
    const { send, seen } = watch();
    await send(join(TORN, TORN, rawFrame(1), TORN), 99);
    expect(seen()).toEqual([]);
    await vi.advanceTimersByTimeAsync(1);
    expect([seen(), vi.getTimerCount()]).toEqual([['truncated', 1, 'truncated'], 0]);
    for (const chunk of cut(rawFrame(2), 20)) await send(chunk, 50);
    expect(seen().slice(3)).toEqual([2]);
  });

  it('gives up although frames trickle in behind, and spares the one that is arriving', async () => {
    const { send, seen } = watch();
    await send(TORN, 40);
    for (const chunk of cut(join(...[1, 2, 3, 4, 5, 6].map((sequence) => rawFrame(sequence))), 37)) {
      await send(chunk, 40);
    }
    expect(seen()).toEqual(['truncated', 1, 2, 3, 4, 5, 6]);
  });

  it('waits for a large frame that is slow but moving', async () => {
    const { send, seen } = watch();
    for (const chunk of cut(rawFrame(0, Buffer.alloc(2000)), 100)) await send(chunk, 90);
    expect(seen()).toEqual([0]);
  });

  it('does not count the time that the consumer takes', async () => {
    const frames = readFrames(cut(THREE, 50), { stallTimeoutMs: 100 });
    for (const sequence of [0, 1, 2]) {
      expect((await frames.next()).value.sequence).toBe(sequence);
      await vi.advanceTimersByTimeAsync(1000);
    }
  });
});

describe('readFrames on a Socket', () => {
  async function echoing(...messages) {
    const server = await startEchoServer();
    const socket = await connect(server.url);
    onTestFinished(async () => {
      socket.abort();
      await server.close();
    });
    for (const message of messages) await socket.send(message);
    return socket;
  }

  it('ignores where messages begin and end, and ends with the connection', async () => {
    const socket = await echoing(...cut(THREE, 10, 70));
    const frames = [];
    for await (const frame of readFrames(socket)) if (frames.push(frame) === 3) await socket.close();
    expect(sequencesOf(frames)).toEqual([0, 1, 2]);
  });

  it('gives text to onText, or else to onDamage, or else throws', async () => {
    const messages = [rawFrame(0).subarray(0, 10), 'hé', rawFrame(0).subarray(10)];
    const first = async (options) =>
      (await readFrames(await echoing(...messages), options).next()).value.sequence;
    const callback = vi.fn();
    expect([await first({ onText: callback }), await first({ onDamage: callback })]).toEqual([0, 0]);
    expect(callback.mock.calls).toEqual([['hé'], [{ offset: 10, skippedBytes: 3, cause: 'text-message' }]]);
    await expect(first({})).rejects.toMatchObject({ code: 'FW_FRAMING_TEXT_MESSAGE' });
  });

  it('leaves no read pending when the loop is left after a stall', async () => {
    const socket = await echoing(join(TORN, rawFrame(1)));
    for await (const _ of readFrames(socket, { stallTimeoutMs: 5 })) break;
    await socket.send('next');
    expect((await socket.receive()).data).toBe('next');
  });

  it('leaves no read pending after a signal', async () => {
    const socket = await echoing();
    const controller = new AbortController();
    const reading = readFrames(socket, { signal: controller.signal }).next();
    controller.abort('enough');
    await expect(reading).rejects.toBe('enough');
    await socket.send('next');
    expect((await socket.receive()).data).toBe('next');
  });
});
