import { malformed, trailingBytes, truncated } from './errors.ts';

/** Its lowest four bits may be any. */
const SKIPPABLE_MAGIC = 0x184d2a50;

/** Reads the little-endian fields of LZ4 and zstd frames, and throws where the bytes run out. */
export class Reader {
  offset = 0;
  readonly #format: string;
  readonly #bytes: Uint8Array;

  constructor(format: string, bytes: Uint8Array) {
    this.#format = format;
    this.#bytes = bytes;
  }

  get remaining(): number {
    return this.#bytes.length - this.offset;
  }

  /** Steps over `count` bytes, and gives the offset of the first. */
  skip(count: number): number {
    if (count > this.remaining) throw truncated(this.#format);
    this.offset += count;
    return this.offset - count;
  }

  /** Above 2^53 it is rounded, which is still above every limit. */
  uint(size: number): number {
    const start = this.skip(size);
    let value = 0;
    for (let at = start + size - 1; at >= start; at--) value = value * 256 + this.#bytes[at];
    return value;
  }

  /** Reads a frame's `magic`. False if it was a skippable frame, which both formats define alike, now passed. */
  beginsFrame(magic: number): boolean {
    const { offset, remaining } = this;
    const found = offset > 0 && remaining < 4 ? 0 : this.uint(4);
    if (found === magic) return true;
    if (found >>> 4 !== SKIPPABLE_MAGIC >>> 4) {
      throw offset > 0
        ? trailingBytes(this.#format, remaining)
        : malformed(this.#format, 'it is not a frame');
    }
    this.skip(this.uint(4));
    return false;
  }
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
