// avsc believes every count that it reads, so the input is first walked here, which allocates nothing.
import { decodeText } from '@framewire/core';
import { bigVarint, type Cursor } from '../cursor.ts';
import { malformed, tooDeep, truncated, unsupported, within } from '../fault.ts';
import type { AvroType, Field } from './avsc-types.ts';
import { compileWalk, type Step, unroll } from './compile.ts';
import { type AvroRules, type EmptyItems, isZeroWidth } from './limits.ts';

type Scan = Step<Cursor>;

/** A length or an index. In zigzag form, odd numbers are the negative ones. */
function natural(cursor: Cursor): number {
  const zigzag = cursor.varint();
  if (zigzag & 1) throw malformed('A length or an index is negative');
  return zigzag / 2;
}

const scanInt: Scan = (cursor) => {
  if (cursor.varint() > 0xffff_ffff) throw malformed('An int has more than 32 bits');
};

const scanSafeLong: Scan = (cursor) => {
  const start = cursor.position;
  if (cursor.varint() < 2 ** 53) return;
  if (bigVarint(cursor.bytes, start, cursor.position) <= 2n * BigInt(Number.MAX_SAFE_INTEGER)) return;
  throw unsupported('a long beyond the safe integers', "Set longs: 'bigint'.");
};

function entryScan(scanValue: Scan): Scan {
  return (cursor, room) => {
    const length = natural(cursor);
    const start = cursor.position;
    cursor.skipText(length);
    try {
      scanValue(cursor, room);
    } catch (error) {
      throw within(error, decodeText(cursor.bytes.subarray(start, start + length)));
    }
  };
}

/**
 * Arrays and maps are blocks of items. A block with a negative count also gives its size in bytes.
 * `emptyItems` is given for items that take no bytes, whose number the input's length does not bound.
 */
function blocksScan(scanItem: Scan, kind: 'array' | 'map', emptyItems?: EmptyItems): Scan {
  return (cursor, room) => {
    if (room < 1) throw tooDeep();
    let index = 0;
    for (let zigzag = cursor.varint(); zigzag !== 0; zigzag = cursor.varint()) {
      const count = Math.ceil(zigzag / 2);
      const end = zigzag & 1 ? natural(cursor) + cursor.position : -1;
      if (emptyItems) emptyItems.add(count);
      else if (count > cursor.end - cursor.position) throw truncated();
      try {
        for (const last = index + count; index < last; index++) scanItem(cursor, room - 1);
      } catch (error) {
        throw within(error, kind === 'array' ? index : undefined);
      }
      // avsc jumps by this size over a field that the reader lacks, and must land where this walk did.
      if (end >= 0 && end !== cursor.position) throw malformed('A block is not of the size it declares');
    }
  };
}

function recordScan(scans: Scan[], fields: Field[]): Scan {
  const scanFields = unroll(fields, scans, false);
  return (cursor, room) => {
    if (room < 1) throw tooDeep();
    scanFields(cursor, room - 1);
  };
}

export function compileScan(root: AvroType, { bigLongs, emptyItems }: AvroRules): Scan {
  return compileWalk<Cursor>(root, {
    primitives: {
      null: () => {},
      boolean: (cursor) => cursor.boolean(),
      int: scanInt,
      long: bigLongs ? (cursor) => cursor.varint() : scanSafeLong,
      float: (cursor) => cursor.take(4),
      double: (cursor) => cursor.take(8),
      string: (cursor) => cursor.skipText(natural(cursor)),
      bytes: (cursor) => cursor.take(natural(cursor)),
    },
    fixed: (size) => (cursor) => cursor.take(size),
    enum: (symbols) => (cursor) => {
      if (natural(cursor) >= symbols.length) throw malformed('The enum has no such symbol');
    },
    array: (scanItem, type) => blocksScan(scanItem, 'array', isZeroWidth(type) ? emptyItems : undefined),
    map: (scanValue) => blocksScan(entryScan(scanValue), 'map'),
    union: (scans) => (cursor, room) => {
      const scan = scans[natural(cursor)];
      if (!scan) throw malformed('The union has no such branch');
      scan(cursor, room);
    },
    record: recordScan,
  });
}
