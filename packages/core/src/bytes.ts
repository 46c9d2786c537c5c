import { UsageError } from './errors.ts';
import { describeValue } from './options.ts';

/** Anything that holds bytes. */
export type BinaryData = ArrayBufferLike | ArrayBufferView;

const encoder = /* @__PURE__ */ new TextEncoder();
// A leading U+FEFF is part of the text.
const decoder = /* @__PURE__ */ new TextDecoder('utf-8', { ignoreBOM: true });

export function encodeText(text: string): Uint8Array<ArrayBuffer> {
  return encoder.encode(text);
}

/** Decodes UTF-8, with U+FFFD in place of what is malformed. */
export function decodeText(bytes: Uint8Array): string {
  return decoder.decode(bytes);
}

/** A view of the data's bytes, or the UTF-8 of a string. `name` is what an error calls the value. */
export function toBytes(data: string | BinaryData, name = 'data'): Uint8Array {
  if (data instanceof Uint8Array) return data;
  if (typeof data === 'string') return encodeText(data);
  let received: string | undefined;
  try {
    if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    // The tag, unlike instanceof, holds for buffers from another realm.
    if (/ArrayBuffer]$/.test(Object.prototype.toString.call(data))) return new Uint8Array(data);
  } catch {
    received = 'a detached buffer';
  }
  throw new UsageError('FW_USAGE_INVALID_DATA', `${name} must be a string or bytes`, {
    context: { received: received ?? describeValue(data) },
    help: ['Use JSON.stringify() for an object, or toBytes() for a Frame.'],
  });
}

export function concatBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const joined = new Uint8Array(parts.reduce((total, part) => total + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

/** One character for each byte. It is for short payloads only, since each byte is an argument. */
export function toLatin1(bytes: Uint8Array): string {
  return String.fromCharCode.apply(null, bytes as unknown as number[]);
}
