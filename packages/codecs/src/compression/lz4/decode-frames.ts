import { CodecError } from '@framewire/core';
import { malformed, tooLarge, truncated } from '../errors.ts';
import { BYTES_PER_TURN, nextTurn } from '../next-turn.ts';
import { Reader, viewOf } from '../reader.ts';
import { decodeBlock, NO_ROOM } from './decode-block.ts';
import {
  BLOCK_CHECKSUM,
  BLOCK_SIZES,
  CONTENT_CHECKSUM,
  CONTENT_SIZE,
  DICTIONARY,
  headerChecksum,
  INDEPENDENT,
  MAGIC,
  STORED,
  VERSION,
} from './format.ts';
import { xxHash32 } from './xxhash32.ts';

/** No byte of a block stands for more than this many. */
const MAX_EXPANSION = 255;
const LEGACY_MAGIC = 0x184c2102;
const EMPTY = /* @__PURE__ */ new Uint8Array(0);

interface Frame {
  flags: number;
  blockBytes: number;
  /** Where its content starts in the output, and where it ends if the header says. */
  start: number;
  end: number | undefined;
}

class Decoder {
  output = EMPTY;
  size = 0;
  readonly reader: Reader;
  readonly #input: Uint8Array;
  readonly #view: DataView;
  readonly #maxBytes: number;

  constructor(input: Uint8Array, maxBytes: number) {
    this.reader = new Reader('lz4', input);
    this.#input = input;
    this.#view = viewOf(input);
    this.#maxBytes = maxBytes;
  }

  /** Reads up to a frame's first block. It gives nothing for a skippable frame. */
  header(): Frame | undefined {
    const { reader, size: start } = this;
    const { offset } = reader;
    if (reader.remaining >= 4 && this.#view.getUint32(offset, true) === LEGACY_MAGIC) {
      throw malformed('lz4', 'it is in the legacy format, which is not supported');
    }
    if (!reader.beginsFrame(MAGIC)) return undefined;

    const flags = reader.uint(1);
    const descriptor = reader.uint(1);
    const blockBytes: number | undefined = BLOCK_SIZES[(descriptor >> 4) - 4];
    if ((flags & 0xc2) !== VERSION || descriptor & 15 || !blockBytes) {
      throw malformed('lz4', 'its header has an unknown version or reserved bits');
    }
    const end = flags & CONTENT_SIZE ? start + reader.uint(8) : undefined;
    const needed = flags & DICTIONARY ? reader.uint(4) : undefined;
    if (reader.uint(1) !== headerChecksum(this.#view, offset + 4, reader.offset - 1)) {
      throw malformed('lz4', "its header's checksum does not match");
    }
    if (needed !== undefined) {
      const summary = 'The lz4 data needs a dictionary, and lz4() takes none';
      throw new CodecError('FW_CODEC_DICTIONARY', summary, { context: { needed } });
    }
    if (end !== undefined) {
      if (end > this.#maxBytes) throw tooLarge('lz4', this.#maxBytes, end);
      if (end - start > reader.remaining * MAX_EXPANSION) throw truncated('lz4');
      this.#reserve(end);
    }
    return { flags, blockBytes, start, end };
  }

  /** Reads a block, or else the end of the frame, and says whether it was a block. */
  block(frame: Frame): boolean {
    const word = this.reader.uint(4);
    if (word === 0) {
      this.#finish(frame);
      return false;
    }
    const length = word % STORED;
    if (length > frame.blockBytes) throw malformed('lz4', 'a block is larger than its frame allows');
    const start = this.reader.skip(length);
    const end = start + length;
    if (frame.flags & BLOCK_CHECKSUM && this.reader.uint(4) !== xxHash32(this.#view, start, end)) {
      throw malformed('lz4', "a block's checksum does not match");
    }
    const most = word >= STORED ? length : Math.min(frame.blockBytes, length * MAX_EXPANSION);
    const allowed = Math.min(this.size + most, frame.end ?? Infinity);
    const limit = Math.min(allowed, this.#maxBytes);
    this.#reserve(limit);
    let size = NO_ROOM;
    if (word < STORED) {
      const floor = frame.flags & INDEPENDENT ? this.size : frame.start;
      size = decodeBlock(this.#input, start, end, this.output, floor, this.size, limit);
    } else if (this.size + length <= limit) {
      this.output.set(this.#input.subarray(start, end), this.size);
      size = this.size + length;
    }
    if (size === NO_ROOM) {
      throw limit < allowed
        ? tooLarge('lz4', this.#maxBytes)
        : malformed('lz4', 'it holds more than it declares');
    }
    this.size = size;
    return true;
  }

  #finish({ flags, start, end }: Frame): void {
    if (end !== undefined && end !== this.size) throw malformed('lz4', 'it holds less than it declares');
    if (flags & CONTENT_CHECKSUM && this.reader.uint(4) !== xxHash32(viewOf(this.output), start, this.size)) {
      throw malformed('lz4', 'its checksum does not match');
    }
  }

  #reserve(capacity: number): void {
    if (capacity <= this.output.length) return;
    const grown = new Uint8Array(Math.min(Math.max(capacity, this.output.length * 2), this.#maxBytes));
    if (this.size > 0) grown.set(this.output.subarray(0, this.size));
    this.output = grown;
  }
}

export async function decodeFrames(input: Uint8Array, maxBytes: number): Promise<Uint8Array> {
  const decoder = new Decoder(input, maxBytes);
  let pauseAt = BYTES_PER_TURN;
  while (decoder.reader.remaining > 0) {
    const frame = decoder.header();
    while (frame && decoder.block(frame)) {
      if (decoder.size < pauseAt) continue;
      pauseAt = decoder.size + BYTES_PER_TURN;
      await nextTurn();
    }
  }
  const { output, size } = decoder;
  return size > 0 && size === output.length ? output : output.slice(0, size);
}
