import { runInNewContext } from 'node:vm';
import { Binary, Decimal128, Long, ObjectId, Timestamp, UUID } from 'bson';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { expectRefusal, formats, toHex } from './support.ts';

const { json, msgpack, cbor, bson } = formats;
const roundTrip = (codec, value) => codec.decode(codec.encode(value));
const nested = (depth) => (depth === 0 ? 1 : { a: nested(depth - 1) });
const doubled = (times, leaf) => (times === 0 ? leaf : doubled(times - 1, [leaf, leaf]));

describe.each(Object.entries(formats))('%s', (name, create) => {
  const codec = create();

  it('gives back any value unchanged, or refuses it', () => {
    const anything = fc.anything({
      maxDepth: 2,
      stringUnit: 'binary',
      ...{ withBigInt: true, withDate: true, withMap: true, withSet: true, withSparseArray: true },
    });
    let carried = 0;
    const check = (value) => {
      let bytes: Uint8Array;
      try {
        bytes = codec.encode({ value });
      } catch (error) {
        return void expect(error.code).toBe('FW_CODEC_UNSUPPORTED_VALUE');
      }
      expect(codec.decode(bytes)).toEqual({ value });
      carried++;
    };
    fc.assert(fc.property(anything, check), { seed: 7, numRuns: 2000 });
    expect(carried).toBeGreaterThan(200);
  });

  it('carries the edges of numbers and text', () => {
    const numbers = [-0, 0, -33, 2 ** 31, -(2 ** 31) - 1, 2 ** 32, 2 ** 53, 2 ** 60, 1e300, 5e-324];
    const value = { numbers, zero: -0, text: [`\ufeff${'x'.repeat(99)}`, '\ufeff', '😀\0', ''] };
    expect(roundTrip(codec, value)).toStrictEqual(value);
  });

  it('leaves out an undefined property, without touching the value', () => {
    const value = { list: [{ absent: undefined, kept: 1 }] };
    expect(roundTrip(codec, value)).toStrictEqual({ list: [{ kept: 1 }] });
    expect(Object.keys(value.list[0])).toEqual(['absent', 'kept']);
  });

  it('names the path of what it cannot carry', () => {
    class List extends Array {}
    for (const bad of [() => 1, Symbol(), /a/, new Error(), new List(), new Float32Array(1), new Date(NaN)]) {
      expectRefusal(() => codec.encode({ a: [0, { b: bad }] }), 'UNSUPPORTED_VALUE', ['a', 1, 'b']);
    }
  });

  it('gives a CodecError for whatever a getter throws', () => {
    const cause = new Error('gone');
    const value = Object.defineProperty({}, 'a', {
      enumerable: true,
      get() {
        throw cause;
      },
    });
    expect(() => codec.encode(value)).toThrow(expect.objectContaining({ code: 'FW_CODEC_FAILED', cause }));
  });

  it('keeps __proto__ and other special names as plain keys', () => {
    const text = '{"__proto__":{"admin":true},"constructor":"c","toJSON":"j","x":{"$ref":"r","$id":1}}';
    const decoded = roundTrip(codec, { ...JSON.parse(text), absent: undefined });
    expect(JSON.stringify(decoded)).toBe(text);
    expect(Object.getPrototypeOf(decoded)).toBe(Object.prototype);
  });

  it('takes objects from another realm, and those with no prototype', () => {
    const value = runInNewContext('({ a: [1], b: Object.create(null) })');
    expect(roundTrip(codec, value)).toStrictEqual({ a: [1], b: {} });
  });

  it('returns bytes that share their buffer with nothing', () => {
    const bytes = codec.encode({ a: 1 });
    expect(bytes.constructor).toBe(Uint8Array);
    expect(bytes.buffer.byteLength).toBe(bytes.length);
  });

  it('limits nesting to the same depth both ways', () => {
    expect(roundTrip(codec, nested(100))).toEqual(nested(100));
    expectRefusal(() => codec.encode(nested(101)), 'TOO_DEEP');
    const deep = create({ maxDepth: 1000 });
    expectRefusal(() => codec.decode(deep.encode(nested(101))), 'TOO_DEEP', Array(100).fill('a'));
    expect(roundTrip(deep, nested(1000))).toEqual(nested(1000));
  });

  it('refuses a cycle where it closes', () => {
    const value = { list: [] };
    value.list.push(value);
    expectRefusal(() => codec.encode(value), 'CYCLE', ['list', 0]);
  });

  it('repeats a shared value, but not 2^60 times', () => {
    expect(roundTrip(codec, { a: doubled(2, 1) })).toEqual({ a: doubled(2, 1) });
    expectRefusal(() => codec.encode({ a: doubled(60, {}) }), 'TOO_LARGE');
  });

  it('carries a 20 MB string whole once maxBytes allows it', () => {
    const text = 'x'.repeat(20e6);
    expectRefusal(() => codec.encode({ text }), 'TOO_LARGE');
    expect(roundTrip(create({ maxBytes: 21e6 }), { text }).text === text).toBe(true);
    expectRefusal(() => create({ maxBytes: 4 }).decode(codec.encode({ long: 1 })), 'TOO_LARGE');
  });

  it('checks its options', () => {
    expect(() => create({ maxdepth: 1 })).toThrow(/no maxdepth/);
    expect(() => create({ maxDepth: 0 })).toThrow(/maxDepth must/);
  });

  // JSON carries none of these.
  if (name === 'json') return;

  it('copies bytes out of the input, and keeps bigints and dates', () => {
    const value = {
      bytes: Uint8Array.of(1, 2),
      bigints: [0n, -5n, 2n ** 40n, -(2n ** 40n), 2n ** 63n - 1n, -(2n ** 63n)],
      dates: [0, -1, 1001, 2 ** 32 * 1000, 2 ** 34 * 1000 + 1, -1e12 - 1].map((time) => new Date(time)),
    };
    const input = Buffer.from(codec.encode(value));
    const decoded = codec.decode(input);
    input.fill(0);
    expect(decoded).toStrictEqual(value);
  });
});

it('writes standard maps and bytes, with none of the libraries’ own forms', () => {
  expect(toHex(msgpack().encode({ a: Uint8Array.of(1) }))).toBe('81a161c40101');
  expect(toHex(cbor().encode({ a: Uint8Array.of(1) }))).toBe('a161614101');
  const wide = Object.fromEntries(Array.from({ length: 66_000 }, (_, index) => [`k${index}`, 0]));
  for (const codec of [msgpack(), cbor()]) expect(Object.keys(roundTrip(codec, wide)).length).toBe(66_000);
});

it('refuses a bigint that the format would wrap', () => {
  expectRefusal(() => msgpack().encode([2n ** 64n]), 'UNSUPPORTED_VALUE', [0]);
  expectRefusal(() => bson().encode({ a: 2n ** 63n }), 'UNSUPPORTED_VALUE', ['a']);
  const wide = [2n ** 64n, -(2n ** 64n), -(2n ** 200n)];
  expect(roundTrip(cbor(), wide)).toEqual(wide);
});

it('refuses a JSON number that parsing would round, in short and in long text', () => {
  for (const number of ['9007199254740993', '-1152921504606847000', '1e999']) {
    for (const padding of ['', ' '.repeat(70_000)]) {
      const bytes = Buffer.from(`{"a\\"":[0,${number}]}${padding}`);
      expectRefusal(() => json().decode(bytes), 'UNSUPPORTED_VALUE', ['a"', 1]);
    }
  }
});

it('refuses a hidden toJSON, which JSON.stringify would call', () => {
  for (const container of [{}, [1]]) {
    const a = Object.defineProperty(container, 'toJSON', { value: () => 'other' });
    expectRefusal(() => json().encode({ a }), 'UNSUPPORTED_VALUE', ['a']);
  }
});

describe('bson', () => {
  it('names a value from another major version of the library, as a database driver may give', () => {
    const id = Object.defineProperty(new ObjectId(), Symbol.for('@@mdb.bson.version'), { value: 6 });
    expectRefusal(() => bson().encode({ id }), 'UNSUPPORTED_VALUE', ['id']);
  });

  it('gives a CodecError when the library refuses a value', () => {
    const vector = new Binary(Uint8Array.of(Binary.VECTOR_TYPE.Float32, 0, 1), Binary.SUBTYPE_VECTOR);
    expectRefusal(() => bson().encode({ vector }), 'FAILED');
  });

  it('needs an object at the root, and keys that it can write', () => {
    for (const root of [[], 1, null, new Date(), new ObjectId(), { 'a\0': 1 }, { _bsontype: 'x' }]) {
      expectRefusal(() => bson().encode(root), 'UNSUPPORTED_VALUE');
    }
  });

  it('carries the library’s types that come back as themselves', () => {
    const value = {
      all: [new ObjectId(), new Decimal128('1.10'), new UUID(), new Timestamp({ t: 1, i: 2 })],
      binary: new Binary(Uint8Array.of(1), 128),
    };
    expect(toHex(bson().encode(roundTrip(bson(), value)))).toBe(toHex(bson().encode(value)));
    expect(roundTrip(bson(), value).all.map(String)).toEqual(value.all.map(String));
    expectRefusal(() => bson().encode({ a: Long.ONE }), 'UNSUPPORTED_VALUE', ['a']);
  });
});

describe('cbor with cycles', () => {
  const codec = cbor({ cycles: true });

  it('restores cycles through every kind of container', () => {
    const value = { list: [], map: new Map(), set: new Set() };
    value.list.push(value, value.list);
    value.map.set(value, value.map);
    value.set.add(value.set);
    const back = roundTrip(codec, value);
    expect(back.list[0]).toBe(back);
    expect(back.list[1]).toBe(back.list);
    expect(back.map.get(back)).toBe(back.map);
    expect(back.set.has(back.set)).toBe(true);
    expectRefusal(() => cbor().decode(codec.encode(value)), 'CYCLE', ['list', 0]);
  });

  it('writes a shared value once', () => {
    const bytes = codec.encode(doubled(60, {}));
    expect(bytes.length).toBeLessThan(500);
    const [left, right] = codec.decode(bytes);
    expect(left === right).toBe(true);
  });

  it('numbers more than 65,535 shared values', () => {
    const items = Array.from({ length: 66_000 }, () => []);
    const [first, second] = roundTrip(codec, [items, [...items]]);
    expect(first.filter((item, index) => item === second[index]).length).toBe(66_000);
  });
});
