import { Opcode } from './constants.ts';
import {
  brokenFrameRule,
  FIN,
  type FrameHeader,
  headerBytes,
  isControlOpcode,
  LENGTH_16,
  MASKED,
  MAX_HEADER_BYTES,
  OPCODE_BITS,
  RESERVED_BITS,
  RSV1,
} from './frame-header.ts';
import { violation } from './violations.ts';

/** Gets each frame as a header, any number of payload pieces, and an end. It may throw to stop the read. */
export interface FrameSink {
  onFrameStart(header: FrameHeader): void;
  /** The piece is borrowed, and still masked if the header has a key. */
  onPayload(chunk: Uint8Array, start: number, end: number): void;
  onFrameEnd(header: FrameHeader): void;
}

export interface FrameRules {
  /** Who wrote the bytes: a client masks every frame and a server none. */
  sender: 'client' | 'server';
  /** Whether permessage-deflate was agreed. */
  compression: boolean;
  maxFrameBytes: number;
}

/** Splits bytes into frames. It keeps no payload, and throws a `ProtocolError` as soon as a header is wrong. */
export class FrameReader {
  readonly #sink: FrameSink;
  readonly #rules: FrameRules;
  #headerStart: Uint8Array | undefined;
  #headerStartLength = 0;
  #header: FrameHeader | undefined;
  #remaining = 0;

  constructor(sink: FrameSink, rules: FrameRules) {
    this.#sink = sink;
    this.#rules = rules;
  }

  get betweenFrames(): boolean {
    return this.#header === undefined && this.#headerStartLength === 0;
  }

  /** Reads up to the end of one frame, and returns where it stopped. `start` must be before `end`. */
  read(chunk: Uint8Array, start: number, end: number): number {
    const payloadStart = this.#header ? start : this.#readHeader(chunk, start, end);
    const header = this.#header;
    if (!header) return end;
    const payloadEnd = Math.min(end, payloadStart + this.#remaining);
    this.#remaining -= payloadEnd - payloadStart;
    if (payloadEnd > payloadStart) this.#sink.onPayload(chunk, payloadStart, payloadEnd);
    if (this.#remaining === 0) {
      this.#header = undefined;
      this.#sink.onFrameEnd(header);
    }
    return payloadEnd;
  }

  #readHeader(chunk: Uint8Array, start: number, end: number): number {
    if (this.#headerStartLength === 0 && end - start >= MAX_HEADER_BYTES) {
      this.#checkFirstBytes(chunk[start], chunk[start + 1]);
      this.#beginFrame(chunk, start);
      return start + headerBytes(chunk[start + 1]);
    }
    this.#headerStart ??= new Uint8Array(MAX_HEADER_BYTES);
    const bytes = this.#headerStart;
    for (let at = start; at < end; ) {
      bytes[this.#headerStartLength++] = chunk[at++];
      if (this.#headerStartLength === 2) this.#checkFirstBytes(bytes[0], bytes[1]);
      if (this.#headerStartLength >= 2 && this.#headerStartLength === headerBytes(bytes[1])) {
        this.#headerStartLength = 0;
        this.#beginFrame(bytes, 0);
        return at;
      }
    }
    return end;
  }

  #checkFirstBytes(first: number, second: number): void {
    const opcode = first & OPCODE_BITS;
    // RFC 7692 section 6.1: only a message's first frame may say that it is compressed.
    const allowed =
      this.#rules.compression && (opcode === Opcode.Text || opcode === Opcode.Binary) ? RSV1 : 0;
    const fromServer = this.#rules.sender === 'server';
    let broken = brokenFrameRule(opcode, (first & FIN) !== 0, second & ~MASKED);
    // Section 5.2.
    if (first & RESERVED_BITS & ~allowed) broken = 'reserved-bits';
    // Section 5.1.
    if (fromServer === ((second & MASKED) !== 0)) {
      broken ??= fromServer ? 'masked-server-frame' : 'unmasked-client-frame';
    }
    if (broken) throw violation(broken, { opcode, headerStart: hex(first, second) });
  }

  #beginFrame(bytes: Uint8Array, start: number): void {
    const first = bytes[start];
    const second = bytes[start + 1];
    let length = second & ~MASKED;
    let at = start + 2;
    if (length >= LENGTH_16) {
      const [width, shortest] = length === LENGTH_16 ? [2, LENGTH_16] : [8, 0x10000];
      const topBitSet = width === 8 && bytes[at] >= 0x80;
      for (length = 0; at < start + 2 + width; at++) length = length * 256 + bytes[at];
      // Section 5.2.
      if (topBitSet || length < shortest) throw violation('invalid-length', { length });
    }
    const { maxFrameBytes } = this.#rules;
    const opcode = (first & OPCODE_BITS) as Opcode;
    if (length > maxFrameBytes && !isControlOpcode(opcode))
      throw violation('frame-too-large', { length, maxFrameBytes });
    const maskKey =
      second & MASKED
        ? bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)
        : undefined;
    this.#header = { fin: (first & FIN) !== 0, opcode, compressed: (first & RSV1) !== 0, length, maskKey };
    this.#remaining = length;
    this.#sink.onFrameStart(this.#header);
  }
}

function hex(...bytes: number[]): string {
  return bytes.map((byte) => byte.toString(16).padStart(2, '0')).join(' ');
}
