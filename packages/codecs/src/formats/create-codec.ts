import { CodecError, toBytes } from '@framewire/core';
import type { Codec } from '../codec.ts';
import { cycle, Fault, tooLarge } from './fault.ts';
import type { Limits } from './limits.ts';

/** A cycle shows as a limit that was passed on a path which meets one container twice. */
function locate(fault: Fault): { fault: Fault; path: PropertyKey[] } {
  const path: PropertyKey[] = [];
  const holders = new Set<object>();
  for (const [key, holder] of fault.steps.reverse()) {
    if (holder && holders.has(holder)) return { fault: cycle('The value contains itself'), path };
    if (holder) holders.add(holder);
    path.push(key);
  }
  return { fault, path };
}

function toCodecError(error: unknown, codec: string, limits: Limits): CodecError {
  if (!(error instanceof Fault)) {
    // It came from a library, or from a getter of the value's.
    const reason = error instanceof Error ? error.message : String(error);
    return new CodecError('FW_CODEC_FAILED', `${codec} failed: ${reason}`, { cause: error });
  }
  const { fault, path } = locate(error);
  const maxDepth = fault.code === 'FW_CODEC_TOO_DEEP' ? limits.maxDepth : undefined;
  return new CodecError(fault.code, fault.summary, { path, help: fault.help, context: { codec, maxDepth } });
}

/** Adds the size limit to a format, and turns whatever it throws into a CodecError. */
export function createCodec<Value, Input>(format: Codec<Value, Input>, limits: Limits): Codec<Value, Input> {
  const { name, encode, decode } = format;
  const { maxBytes } = limits;
  return {
    name,
    encode(value) {
      try {
        const bytes = encode(value);
        if (bytes.length > maxBytes) throw tooLarge(maxBytes);
        return bytes;
      } catch (error) {
        throw toCodecError(error, name, limits);
      }
    },
    decode(input) {
      const bytes = toBytes(input, 'bytes');
      try {
        if (bytes.length > maxBytes) throw tooLarge(maxBytes);
        return decode(bytes);
      } catch (error) {
        throw toCodecError(error, name, limits);
      }
    },
  };
}
