import { ScalarType } from '@bufbuild/protobuf';
import { bigVarint, type Cursor } from '../cursor.ts';
import { mismatch } from '../fault.ts';
import type { ScalarChecks } from '../schema/scalar-checks.ts';

// The wire types.
export const VARINT = 0;
export const I64 = 1;
export const LEN = 2;
export const START_GROUP = 3;
export const END_GROUP = 4;
export const I32 = 5;

interface Scalar {
  /** What it is in JavaScript. */
  kind: keyof ScalarChecks;
  wireType: number;
  read(cursor: Cursor): unknown;
}

const tooWide = () => mismatch('An integer does not fit its 32 bits');

function uint32(cursor: Cursor): number {
  const value = cursor.varint();
  if (value > 0xffff_ffff) throw tooWide();
  return value;
}

export function int32(cursor: Cursor): number {
  const start = cursor.position;
  const value = cursor.varint();
  if (value <= 0xffff_ffff) return value | 0;
  // A negative int32 is written with its sign extended to 64 bits.
  const wide = bigVarint(cursor.bytes, start, cursor.position);
  if (wide < 0xffff_ffff_8000_0000n) throw tooWide();
  return Number(BigInt.asIntN(32, wide));
}

function sint32(cursor: Cursor): number {
  const zigzag = uint32(cursor);
  return (zigzag >>> 1) ^ -(zigzag & 1);
}

function uint64(cursor: Cursor): bigint {
  const start = cursor.position;
  const value = cursor.varint();
  return value < 2 ** 53 ? BigInt(value) : bigVarint(cursor.bytes, start, cursor.position);
}

function sint64(cursor: Cursor): bigint {
  const zigzag = uint64(cursor);
  return (zigzag >> 1n) ^ -(zigzag & 1n);
}

const scalar = (kind: Scalar['kind'], wireType: number, read: Scalar['read']): Scalar => ({
  kind,
  wireType,
  read,
});

export const SCALARS: Record<ScalarType, Scalar> = {
  [ScalarType.BOOL]: scalar('boolean', VARINT, (cursor) => cursor.varint() !== 0),
  [ScalarType.INT32]: scalar('int32', VARINT, int32),
  [ScalarType.UINT32]: scalar('uint32', VARINT, uint32),
  [ScalarType.SINT32]: scalar('int32', VARINT, sint32),
  [ScalarType.INT64]: scalar('int64', VARINT, (cursor) => BigInt.asIntN(64, uint64(cursor))),
  [ScalarType.UINT64]: scalar('uint64', VARINT, uint64),
  [ScalarType.SINT64]: scalar('int64', VARINT, sint64),
  [ScalarType.FLOAT]: scalar('float', I32, (cursor) => cursor.word(4).getFloat32(0, true)),
  [ScalarType.FIXED32]: scalar('uint32', I32, (cursor) => cursor.word(4).getUint32(0, true)),
  [ScalarType.SFIXED32]: scalar('int32', I32, (cursor) => cursor.word(4).getInt32(0, true)),
  [ScalarType.DOUBLE]: scalar('double', I64, (cursor) => cursor.word(8).getFloat64(0, true)),
  [ScalarType.FIXED64]: scalar('uint64', I64, (cursor) => cursor.word(8).getBigUint64(0, true)),
  [ScalarType.SFIXED64]: scalar('int64', I64, (cursor) => cursor.word(8).getBigInt64(0, true)),
  [ScalarType.STRING]: scalar('string', LEN, (cursor) => cursor.text(cursor.varint())),
  [ScalarType.BYTES]: scalar('bytes', LEN, (cursor) => cursor.copy(cursor.varint())),
};
