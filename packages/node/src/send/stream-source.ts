import { type BinaryData, describeValue, UsageError } from '@framewire/core';

/** What `sendStream` takes: an array, a generator, a Node stream or a ReadableStream. */
export type StreamSource = Iterable<string | BinaryData> | AsyncIterable<string | BinaryData>;

interface Chunks {
  next(): IteratorResult<string | BinaryData> | Promise<IteratorResult<string | BinaryData, unknown>>;
  release(): Promise<unknown>;
}

/** A stream's iterator would not return until its pending read does, so streams are ended directly. */
export function readChunks(source: StreamSource): Chunks {
  if (source instanceof ReadableStream) {
    const reader = source.getReader();
    return { next: () => reader.read() as ReturnType<Chunks['next']>, release: () => reader.cancel() };
  }
  const iterator =
    Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  return {
    next: () => iterator.next(),
    async release() {
      (source as { destroy?: () => void }).destroy?.();
      await iterator.return?.();
    },
  };
}

/** Frees a source that will not be read, as one that is interrupted is freed. It never rejects. */
export async function discardSource(source: StreamSource): Promise<void> {
  try {
    await readChunks(source).release();
  } catch {
    // The caller is already being told why nothing was sent.
  }
}

export function checkStreamSource(source: StreamSource): void {
  const isIterable = Symbol.asyncIterator in Object(source) || Symbol.iterator in Object(source);
  if (isIterable && typeof source !== 'string' && !ArrayBuffer.isView(source)) return;
  throw new UsageError('FW_USAGE_INVALID_DATA', 'sendStream takes an iterable or a stream of chunks', {
    context: { received: describeValue(source) },
    help: ['Use send() for a string or bytes that are already at hand.'],
  });
}
