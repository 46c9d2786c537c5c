// Frames on a link that mends damage by other means. This spares a page the writer's checks and the recovering parser.
import { crc32 } from '#crc32';
import {
  DEFAULT_MAGIC,
  encodeFrame,
  FLAGS_AT,
  type FrameFields,
  type FrameType,
  HEADER_BYTES,
  HEADER_CRC_AT,
  LENGTH_AT,
  PAYLOAD_CRC_AT,
  readInt32,
  refusal,
  SEQUENCE_AT,
  TYPE_AT,
} from './frame-layout.ts';

/** A frame apart from its place in a stream. */
export type BareFrame = Pick<FrameFields, 'type' | 'flags' | 'payload'>;

export function bareFrameBytes({ type, flags, payload }: BareFrame, sequence: number): Uint8Array {
  return encodeFrame({ type, flags, payload, sequence, timestamp: Date.now() }, DEFAULT_MAGIC);
}

/** The frames of a message that holds whole frames, numbered from `sequence`. Undefined if it holds anything else. */
export function wholeFrames(
  bytes: Uint8Array,
  sequence: number,
  maxPayloadBytes: number,
): BareFrame[] | undefined {
  // Not `subarray`, which would make Buffers of a Buffer.
  const view = (at: number, length: number) => new Uint8Array(bytes.buffer, bytes.byteOffset + at, length);
  const frames: BareFrame[] = [];
  for (let at = 0; at < bytes.length; ) {
    const field = (offset: number): number => readInt32(bytes, at + offset);
    const length = field(LENGTH_AT) >>> 0;
    if (length > Math.min(bytes.length - at - HEADER_BYTES, maxPayloadBytes)) return undefined;
    const payload = view(at + HEADER_BYTES, length);
    const headerCrc = crc32(view(at, PAYLOAD_CRC_AT), 0);
    if (
      field(0) !== readInt32(DEFAULT_MAGIC, 0) ||
      field(SEQUENCE_AT) !== ((sequence + frames.length) | 0) ||
      field(HEADER_CRC_AT) !== headerCrc ||
      field(PAYLOAD_CRC_AT) !== crc32(payload, headerCrc) ||
      refusal(bytes, at)
    ) {
      return undefined;
    }
    frames.push({ type: bytes[at + TYPE_AT] as FrameType, flags: field(FLAGS_AT) >>> 16, payload });
    at += HEADER_BYTES + length;
  }
  return frames;
}
