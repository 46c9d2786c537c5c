import { checkOptionNames, ignore, invalidOption, signalOption } from '@framewire/core';
import type { Framer, Payload } from './framer.ts';
import { type DecodeOptions, pump } from './pump.ts';
import type { ByteSource } from './source.ts';

const DECODE_OPTION_NAMES = ['signal', 'stallTimeoutMs'];

function checkFramer(framer: Framer<unknown, never>): void {
  if (typeof framer?.decoder === 'function' && typeof framer.encode === 'function') return;
  throw invalidOption('framer', 'a framer, such as lengthPrefixed()', framer);
}

/** The items of a source. Text counts as its UTF-8. Leaving the loop cancels a stream. */
export function decode<Item>(
  framer: Framer<Item, never>,
  source: ByteSource,
  options: DecodeOptions = {},
): AsyncGenerator<Item, void, undefined> {
  checkFramer(framer);
  checkOptionNames(options, DECODE_OPTION_NAMES);
  const decoder = framer.decoder();
  if (options.stallTimeoutMs !== undefined && !('skipIncomplete' in decoder)) {
    throw invalidOption(
      'stallTimeoutMs',
      'left out for a framer that cannot recover',
      options.stallTimeoutMs,
    );
  }
  return pump(decoder, source, options);
}

/** Payloads in, bytes out. */
export function encodeStream<Input>(
  framer: Framer<unknown, Input>,
): TransformStream<Input, Uint8Array<ArrayBuffer>> {
  checkFramer(framer);
  return new TransformStream({
    transform: (payload, controller) => controller.enqueue(framer.encode(payload)),
    flush(controller) {
      if (framer.finish) controller.enqueue(framer.finish());
    },
  });
}

/** Bytes in, items out. An error comes after the items before it. */
export function decodeStream<Item>(
  framer: Framer<Item, never>,
  options: DecodeOptions = {},
): TransformStream<Payload, Item> {
  // A transformer would queue all the items of a chunk at once, and its error would discard that queue.
  // So chunks pass through unchanged, and the readable side is one that decodes on demand.
  const stream = new TransformStream();
  const chunks = stream.readable.getReader();
  const source = { [Symbol.asyncIterator]: () => ({ next: () => chunks.read() }) };
  // Cancelling ends the chunks too, which must not pass for input that was cut short.
  const cancelled = new AbortController();
  checkOptionNames(options, DECODE_OPTION_NAMES);
  const given = signalOption(options.signal);
  const signal = given ? AbortSignal.any([given, cancelled.signal]) : cancelled.signal;
  const items = decode(framer, source as AsyncIterable<Payload>, { ...options, signal });
  const readable = new ReadableStream<Item>(
    {
      async pull(controller) {
        try {
          const step = await items.next();
          if (step.done) controller.close();
          else controller.enqueue(step.value);
        } catch (error) {
          chunks.cancel(error).catch(ignore);
          throw error;
        }
      },
      cancel(reason) {
        cancelled.abort(reason);
        items.return().catch(ignore);
        return chunks.cancel(reason);
      },
    },
    { highWaterMark: 0 },
  );
  return Object.defineProperty(stream, 'readable', { value: readable });
}
