import { concatBytes } from '@framewire/core';
import type { BrotliWasmType } from 'brotli-wasm';
import type { Output } from '../compression/compressor.ts';
import { malformed, tooLarge, trailingBytes, truncated, unavailable } from '../compression/errors.ts';
import { BYTES_PER_TURN, nextTurn } from '../compression/next-turn.ts';

/** Each step copies its input into WebAssembly's memory, and allocates its output there. */
const STEP_BYTES = 64 * 1024;
const FINISHED = 1;
const NEEDS_INPUT = 2;

let loading: Promise<BrotliWasmType> | undefined;

function load(): Promise<BrotliWasmType> {
  loading ??= import('brotli-wasm')
    .then((module) => module.default)
    .catch((cause) => {
      loading = undefined;
      throw unavailable('brotli', 'brotli-wasm', cause);
    });
  return loading;
}

export function compress(bytes: Uint8Array, quality: number): Output {
  return load().then((library) => library.compress(bytes, { quality }));
}

function step(stream: InstanceType<BrotliWasmType['DecompressStream']>, input: Uint8Array, room: number) {
  try {
    const result = stream.decompress(input, room);
    const copy = { code: result.code as number, output: result.buf, used: result.input_offset };
    result.free();
    return copy;
  } catch (cause) {
    throw malformed('brotli', 'it is corrupt', cause);
  }
}

async function inflate(bytes: Uint8Array, maxBytes: number): Promise<Uint8Array> {
  const stream = new (await load()).DecompressStream();
  const chunks: Uint8Array[] = [];
  try {
    for (let offset = 0, size = 0, pauseAt = BYTES_PER_TURN; ; ) {
      const room = Math.min(STEP_BYTES, maxBytes - size + 1, 4096 + bytes.length * 4 + size);
      const { code, output, used } = step(stream, bytes.subarray(offset, offset + STEP_BYTES), room);
      offset += used;
      size += output.length;
      if (size > maxBytes) throw tooLarge('brotli', maxBytes);
      chunks.push(output);
      if (code === FINISHED) {
        if (offset < bytes.length) throw trailingBytes('brotli', bytes.length - offset);
        return chunks.length === 1 ? output : concatBytes(chunks);
      }
      if (code === NEEDS_INPUT && offset === bytes.length) throw truncated('brotli');
      if (size < pauseAt) continue;
      pauseAt = size + BYTES_PER_TURN;
      await nextTurn();
    }
  } finally {
    stream.free();
  }
}

export const decompress: (bytes: Uint8Array, maxBytes: number) => Output = inflate;
