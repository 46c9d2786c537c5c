import { Duplex, Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { collect, join, text } from '../test/support.ts';
import {
  checkedFrames,
  decode,
  decodeStream,
  delimited,
  encodeStream,
  Frame,
  httpChunked,
  lengthPrefixed,
  tolerant,
} from './index.ts';

const streamOf = (...chunks) => Readable.toWeb(Readable.from(chunks));

describe('decode', () => {
  it('takes text and messages as bytes', async () => {
    const source = ['a\nb', { type: 'text', data: 'é\n' }, { type: 'binary', data: join('c\n') }];
    expect((await collect(decode(delimited(), source))).map(text)).toEqual(['a', 'bé', 'c']);
  });

  it('takes stallTimeoutMs only for a framer that recovers', async () => {
    async function* source() {
      yield join(tolerant().encode(new Uint8Array(999)).subarray(0, 50), tolerant().encode('behind'));
      await new Promise(() => {});
    }
    expect(text((await decode(tolerant(), source(), { stallTimeoutMs: 1 }).next()).value)).toBe('behind');
    expect(() => decode(delimited(), [], { stallTimeoutMs: 1 })).toThrow('stallTimeoutMs');
  });

  it('refuses what is not a framer', () => {
    expect(() => decode(delimited, [])).toThrow('framer must be');
    expect(() => encodeStream(undefined)).toThrow('framer must be');
  });
});

describe('encodeStream and decodeStream', () => {
  it('are TransformStreams that undo each other, closing bytes included', async () => {
    const [encoder, decoder] = [encodeStream(httpChunked()), decodeStream(httpChunked())];
    expect([encoder, decoder]).toEqual([expect.any(TransformStream), expect.any(TransformStream)]);
    const items = await collect(streamOf('one', 'two').pipeThrough(encoder).pipeThrough(decoder));
    expect(items.map(text)).toEqual(['one', 'two']);
  });

  it('carry Frames, and number them', async () => {
    const frames = streamOf('one', Frame.keepAlive(77))
      .pipeThrough(encodeStream(checkedFrames()))
      .pipeThrough(decodeStream(checkedFrames({ strict: true })));
    expect((await collect(frames)).map(String)).toEqual([
      'Frame(Data #0, 3 bytes)',
      'Frame(KeepAlive #1, 0 bytes)',
    ]);
  });

  it.each([
    ['as they are', (stream) => stream],
    ['through Duplex.fromWeb', (stream) => Duplex.fromWeb(stream, { objectMode: true })],
  ])("work in Node's pipeline %s", async (_, adapt) => {
    const framer = lengthPrefixed();
    const items = [];
    await pipeline(
      Readable.from(['one', '', 'two']),
      adapt(encodeStream(framer)),
      adapt(decodeStream(framer)),
      (source) => collect(source, items),
    );
    expect(items.map(text)).toEqual(['one', '', 'two']);
  });

  it.each([
    ['a\nb\nc\nmuch too long\n', 'FW_FRAMING_TOO_LARGE'],
    ['a\nb\nc\ncut', 'FW_FRAMING_TRUNCATED'],
  ])('give a slow reader the items before the error in %j', async (input, code) => {
    const items = [];
    const reading = async () => {
      for await (const item of streamOf(input).pipeThrough(decodeStream(delimited({ maxPayloadBytes: 5 })))) {
        items.push(text(item));
        await nextTurn();
      }
    };
    await expect(reading()).rejects.toMatchObject({ code });
    expect(items).toEqual(['a', 'b', 'c']);
  });

  it('fail the writer when the input is bad', async () => {
    const { readable, writable } = decodeStream(delimited({ maxPayloadBytes: 1 }));
    const writer = writable.getWriter();
    writer.write('too long');
    await expect(collect(readable)).rejects.toThrow('maxPayloadBytes');
    await expect(writer.closed).rejects.toThrow('maxPayloadBytes');
  });

  it('hold back an endless source, and pass a cancellation up to it', async () => {
    let pulls = 0;
    let cancel: unknown;
    const cancelled = new Promise((resolve) => {
      cancel = resolve;
    });
    const source = new ReadableStream({
      pull: (controller) => (++pulls < 1000 ? controller.enqueue('x') : controller.close()),
      cancel,
    });
    const reader = source
      .pipeThrough(encodeStream(delimited()))
      .pipeThrough(decodeStream(delimited()))
      .getReader();
    await reader.read();
    await nextTurn();
    expect(pulls).toBeLessThan(8);
    await reader.cancel('enough');
    expect(await cancelled).toBe('enough');
  });

  it('can be cancelled while a read waits', async () => {
    const { readable, writable } = decodeStream(delimited());
    const [reader, writer] = [readable.getReader(), writable.getWriter()];
    const reading = reader.read();
    await writer.write('half a li');
    await reader.cancel('enough');
    expect((await reading).done).toBe(true);
    await expect(writer.closed).rejects.toBe('enough');
  });

  it('report no damage for the frame that a cancellation cuts short', async () => {
    const damage = [];
    const { readable, writable } = decodeStream(checkedFrames({ onDamage: (each) => damage.push(each) }));
    const reader = readable.getReader();
    const reading = reader.read();
    await writable.getWriter().write(Frame.data('payload').toBytes().subarray(0, 34));
    await Promise.all([reader.cancel(), reading]);
    await nextTurn();
    expect(damage).toEqual([]);
  });
});
