import { malformed, trailingBytes, truncated } from './fault.ts';
import { shortAscii, strictText } from './text.ts';

const scratch = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** A place in untrusted bytes. It never passes `end`, and allocates nothing on the word of a length. */
export class Cursor {
  readonly bytes: Uint8Array;
  position = 0;
  end: number;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    this.end = bytes.length;
  }

  /** Passes over bytes, and gives where they start. */
  take(length: number): number {
    const start = this.position;
    if (length > this.end - start) throw truncated();
    this.position = start + length;
    return start;
  }

  /** Says that the value ends here, as the bytes then must. */
  finish(): void {
    if (this.position < this.end) throw trailingBytes();
  }

  /** Moves `end` to `length` bytes from here, and gives the old one. */
  narrow(length: number): number {
    const outerEnd = this.end;
    if (length > outerEnd - this.position) throw truncated();
    this.end = this.position + length;
    return outerEnd;
  }

  byte(): number {
    return this.bytes[this.take(1)];
  }

  /** One byte that must be 0 or 1. */
  boolean(): boolean {
    const byte = this.byte();
    if (byte > 1) throw malformed('A boolean is neither 0 nor 1');
    return byte === 1;
  }

  /** Big-endian, as is `int32`. */
  uint16(): number {
    const at = this.take(2);
    return (this.bytes[at] << 8) | this.bytes[at + 1];
  }

  int32(): number {
    const { bytes } = this;
    const at = this.take(4);
    return (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
  }

  /** The next 4 or 8 bytes, valid until the next call. It saves making a DataView for each message. */
  word(length: 4 | 8): DataView {
    scratch.setInt32(0, this.int32());
    if (length === 8) scratch.setInt32(4, this.int32());
    return scratch;
  }

  /** The next bytes, in memory of their own. */
  copy(length: number): Uint8Array {
    return this.copyFrom(this.take(length));
  }

  copyFrom(start: number): Uint8Array {
    return new Uint8Array(this.bytes.subarray(start, this.position));
  }

  text(length: number): string {
    const { bytes } = this;
    const start = this.take(length);
    return shortAscii(bytes, start, length) ?? strictText(bytes.subarray(start, start + length));
  }

  /** Passes over UTF-8, which must be valid. */
  skipText(length: number): void {
    const { bytes } = this;
    const start = this.take(length);
    let bits = 0;
    for (let index = start; index < start + length; index++) bits |= bytes[index];
    if (bits >= 0x80) strictText(bytes.subarray(start, start + length));
  }

  /** An unsigned integer of up to 64 bits, seven to a byte. It is exact up to 2^53. */
  varint(): number {
    if (this.position >= this.end) throw truncated();
    const first = this.bytes[this.position++];
    return first < 0x80 ? first : this.#restOfVarint(first & 0x7f);
  }

  #restOfVarint(low: number): number {
    let value = low;
    for (let scale = 0x80, count = 2; ; scale *= 0x80, count++) {
      if (this.position >= this.end) throw truncated();
      const byte = this.bytes[this.position++];
      if (count === 10 && byte > 1) throw malformed('An integer has more than 64 bits');
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
  }
}

/** The exact value of a varint that a Cursor has passed. */
export function bigVarint(bytes: Uint8Array, start: number, end: number): bigint {
  let value = 0n;
  for (let index = end - 1; index >= start; index--) {
    value = (value << 7n) | BigInt(bytes[index] & 0x7f);
  }
  return value;
}
