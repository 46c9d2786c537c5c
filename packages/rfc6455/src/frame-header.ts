import type { ProtocolErrorKind } from '@framewire/core';
import { Opcode } from './constants.ts';

export const FIN = 0x80;
/** Marks a compressed message (RFC 7692 section 6). */
export const RSV1 = 0x40;
export const RESERVED_BITS = 0x70;
export const OPCODE_BITS = 0x0f;
export const MASKED = 0x80;
export const LENGTH_16 = 126;
const LENGTH_64 = 127;
export const MAX_CONTROL_PAYLOAD_BYTES = 125;
export const MAX_HEADER_BYTES = 14;

export interface FrameHeader {
  fin: boolean;
  opcode: Opcode;
  compressed: boolean;
  length: number;
  /** The masking key, with its first byte lowest. */
  maskKey: number | undefined;
}

export function isControlOpcode(opcode: number): boolean {
  return opcode >= Opcode.Close;
}

/** The rules for one frame by itself, the same whether it is read or written. */
export function brokenFrameRule(opcode: number, fin: boolean, length: number): ProtocolErrorKind | undefined {
  // Section 5.2: 3 to 7 and 11 to 15 are reserved.
  if ((opcode & OPCODE_BITS) !== opcode || (opcode & 7) > 2) return 'reserved-opcode';
  if (!isControlOpcode(opcode)) return undefined;
  // Section 5.5.
  if (!fin) return 'fragmented-control-frame';
  return length > MAX_CONTROL_PAYLOAD_BYTES ? 'control-frame-too-large' : undefined;
}

/** Section 5.4: the rule for which data frame may come next, the same in both directions. */
export function brokenOrderRule(opcode: number, insideMessage: boolean): ProtocolErrorKind | undefined {
  if (opcode === Opcode.Continuation) return insideMessage ? undefined : 'unexpected-continuation';
  return insideMessage ? 'expected-continuation' : undefined;
}

/** The size of a header, told by its second byte. */
export function headerBytes(secondByte: number): number {
  const length = secondByte & ~MASKED;
  return (length < LENGTH_16 ? 2 : length === LENGTH_16 ? 4 : 10) + (secondByte & MASKED ? 4 : 0);
}

/** Writes a header, which takes at most `MAX_HEADER_BYTES`, and returns where the payload goes. */
export function writeHeader(
  target: Uint8Array,
  offset: number,
  firstByte: number,
  length: number,
  maskKey: number | undefined,
): number {
  const masked = maskKey === undefined ? 0 : MASKED;
  let at = offset;
  target[at++] = firstByte;
  if (length < LENGTH_16) {
    target[at++] = masked | length;
  } else if (length <= 0xffff) {
    target[at++] = masked | LENGTH_16;
    target[at++] = length >>> 8;
    target[at++] = length;
  } else {
    target[at++] = masked | LENGTH_64;
    for (let shift = 56; shift >= 0; shift -= 8) target[at++] = Math.floor(length / 2 ** shift) % 256;
  }
  if (maskKey === undefined) return at;
  target[at] = maskKey;
  target[at + 1] = maskKey >> 8;
  target[at + 2] = maskKey >> 16;
  target[at + 3] = maskKey >> 24;
  return at + 4;
}
