import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { create, createFileRegistry, type DescMessage, fromBinary, toBinary } from '@bufbuild/protobuf';
import {
  FileDescriptorSetSchema,
  file_google_protobuf_struct,
  file_google_protobuf_wrappers,
} from '@bufbuild/protobuf/wkt';
import { protobuf } from 'framewire/codecs/protobuf';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { lacks } from '../../../../test/support/tools.ts';
import { fromHex, refusal, underSmallHeap } from './support.ts';

const sample = {
  int: -5,
  count: 2 ** 32 - 1,
  long: -(2n ** 63n),
  ratio: 1.5,
  price: 0.1,
  text: 'hi',
  data: fromHex('00ff'),
  flag: true,
  suit: 1,
  numbers: [1, -2],
  children: [{ int: 1 }],
  byName: { a: { int: 2 } },
  byId: { '-3': 'x' },
  choice: { case: 'word', value: 'w' },
  id: '18446744073709551615',
  json: { k: [null] },
  boxed: 0,
};
const SAMPLE_TEXT = `int: -5 count: 4294967295 long: -9223372036854775808 ratio: 1.5 price: 0.1 text: "hi"
  data: "\\000\\377" flag: true suit: CLUB numbers: 1 numbers: -2 children { int: 1 }
  by_name { key: "a" value { int: 2 } } by_id { key: -3 value: "x" } word: "w" id: 18446744073709551615
  json { fields { key: "k" value { list_value { values { null_value: NULL_VALUE } } } } } boxed { }`;

describe.skipIf(lacks('protoc'))('protobuf', () => {
  let folder: string;
  let Sample: DescMessage;
  let codec: ReturnType<typeof protobuf>;
  let legacy: typeof codec;
  const protoc = (args, input?) =>
    execFileSync(
      'protoc',
      [`--descriptor_set_in=${join(folder, 'in')}`, '-I.', ...args, 'sample.proto', 'legacy.proto'],
      { cwd: import.meta.dirname, input },
    );
  const roundTrip = (value, using = codec) => using.decode(using.encode(value));

  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'framewire-proto-'));
    // Debian's protoc comes without the well-known types.
    const file = [file_google_protobuf_struct.proto, file_google_protobuf_wrappers.proto];
    writeFileSync(
      join(folder, 'in'),
      toBinary(FileDescriptorSetSchema, create(FileDescriptorSetSchema, { file })),
    );
    protoc(['--include_imports', `-o${join(folder, 'out')}`]);
    const registry = createFileRegistry(
      fromBinary(FileDescriptorSetSchema, readFileSync(join(folder, 'out'))),
    );
    Sample = registry.getMessage('Sample');
    codec = protobuf(Sample);
    legacy = protobuf(registry.getMessage('Legacy'));
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  it('writes what protoc reads', () => {
    const words = (text) => String(text).trim().split(/\s+/);
    expect(words(protoc(['--decode=Sample'], codec.encode(sample)))).toEqual(words(SAMPLE_TEXT));
  });

  it('reads what protoc writes, into memory of its own', () => {
    const bytes = protoc(['--encode=Sample'], SAMPLE_TEXT);
    const value = codec.decode(bytes);
    bytes.fill(0);
    expect(value).toStrictEqual(create(Sample, sample));
  });

  it('passes on fields that it does not know', () => {
    const bytes = fromHex('0801 a00607 aa060161 b306 0801 b406');
    expect(codec.encode(codec.decode(bytes))).toStrictEqual(bytes);
  });

  it.each([
    [{ int: 1.5 }, 'SCHEMA int'],
    [{ int: '1' }, 'SCHEMA int'],
    [{ int: 2 ** 31 }, 'SCHEMA int'],
    [{ count: -1 }, 'SCHEMA count'],
    [{ long: 2 ** 53 }, 'SCHEMA long'],
    [{ long: 2n ** 63n }, 'SCHEMA long'],
    [{ id: '0x10' }, 'SCHEMA id'],
    [{ ratio: 0.1 }, 'UNSUPPORTED_VALUE ratio'],
    [{ price: '1' }, 'SCHEMA price'],
    [{ text: 1 }, 'SCHEMA text'],
    [{ text: null }, 'SCHEMA text'],
    [{ text: '\ud800' }, 'UNSUPPORTED_VALUE text'],
    [{ flag: 'no' }, 'SCHEMA flag'],
    [{ data: [256] }, 'SCHEMA data'],
    [{ extra: 1 }, 'SCHEMA extra'],
    [{ next: new Date() }, 'SCHEMA next'],
    [{ byName: new Map() }, 'SCHEMA byName'],
    [{ byId: { '1.5': 'x' } }, 'SCHEMA byId.1.5'],
    [{ children: [{}, { numbers: [undefined] }] }, 'SCHEMA children.1.numbers.0'],
    [{ choice: { case: 'other', value: 1 } }, 'SCHEMA choice.case'],
    [{ choice: { case: 'word', value: 1 } }, 'SCHEMA choice.value'],
    [{ json: { at: new Date() } }, 'SCHEMA json.at'],
    [{ boxed: 0.5 }, 'SCHEMA boxed'],
    [{ $typeName: 'Other' }, 'SCHEMA $typeName'],
    [{ $typeName: 'Sample' }, 'SCHEMA int'],
  ])('refuses %o', (value, outcome) => {
    expect(refusal(() => codec.encode(value))).toBe(`FW_CODEC_${outcome}`);
  });

  it('takes a message within plain fields, and names plain fields within a message', () => {
    const message = create(Sample, { int: 1 });
    expect(refusal(() => codec.encode({ ...message, children: [{}] }))).toBe('FW_CODEC_SCHEMA children.0');
    expect(roundTrip({ children: [message, { int: 2 }] }).children).toMatchObject([{ int: 1 }, { int: 2 }]);
  });

  it('takes undefined as unset, carries NaN, and rounds floats when told to', () => {
    const value = roundTrip(
      { text: undefined, price: Number.NaN, ratio: 0.1 },
      protobuf(Sample, { roundFloats: true }),
    );
    expect(value).toMatchObject({ text: '', price: Number.NaN, ratio: Math.fround(0.1) });
  });

  it.each([
    ['32 05 61', 'TRUNCATED text'],
    ['5a 02 3203 616263', 'TRUNCATED children.0.text'],
    ['52 02 01 80 01', 'TRUNCATED numbers.1'],
    ['29 00', 'TRUNCATED price'],
    ['0801 00', 'MALFORMED'],
    ['a406', 'MALFORMED'],
    ['5a00 5a03 3201ff', 'MALFORMED children.1.text'],
    ['0a 01 01', 'SCHEMA int'],
    ['08 8080808010', 'SCHEMA int'],
  ])('refuses the bytes %s', (hex, outcome) => {
    expect(refusal(() => codec.decode(fromHex(hex)))).toBe(`FW_CODEC_${outcome}`);
  });

  it("keeps proto2's groups and required fields, and checks its text", () => {
    const bytes = protoc(['--encode=Legacy'], 'name: "a" Part { size: 2 }');
    expect(legacy.encode(legacy.decode(bytes))).toStrictEqual(new Uint8Array(bytes));
    expect(refusal(() => legacy.encode({}))).toBe('FW_CODEC_SCHEMA name');
    expect(refusal(() => legacy.decode(fromHex('')))).toBe('FW_CODEC_SCHEMA name');
    expect(refusal(() => legacy.decode(fromHex('0a01ff')))).toBe('FW_CODEC_MALFORMED name');
  });

  it('keeps __proto__ as a key of maps and of Struct', () => {
    const hostile = JSON.parse('{"__proto__":{"int":1}}');
    const { byName, json } = roundTrip({ byName: hostile, json: hostile });
    for (const each of [byName, json]) {
      expect(Object.getPrototypeOf(each)).toBe(Object.prototype);
      expect(Object.entries(each)).toMatchObject([['__proto__', { int: 1 }]]);
    }
  });

  it.each([
    [{ next: { next: {} } }, 3],
    [{ byName: { a: {} } }, 2],
    [{ json: { a: [1] } }, 5],
    [{ boxed: 1 }, 2],
  ])('counts %j as %i levels in both directions', (value, maxDepth) => {
    expect(roundTrip(value, protobuf(Sample, { maxDepth }))).toMatchObject(value);
    const shallow = protobuf(Sample, { maxDepth: maxDepth - 1 });
    expect(refusal(() => shallow.encode(value))).toMatch(/^FW_CODEC_TOO_DEEP/);
    expect(refusal(() => shallow.decode(codec.encode(value)))).toMatch(/^FW_CODEC_TOO_DEEP/);
  });

  it('names a cycle', () => {
    const value = { children: [] };
    value.children.push(value);
    expect(refusal(() => codec.encode(value))).toBe('FW_CODEC_CYCLE children.0');
  });
});

it('refuses what is not the schema of a message', () => {
  expect(() => protobuf({})).toThrow(expect.objectContaining({ code: 'FW_USAGE_INVALID_SCHEMA' }));
});

it('refuses a huge length and endless groups, under a small heap', () => {
  const codes = underSmallHeap(`
    import { ListValueSchema } from '@bufbuild/protobuf/wkt';
    import { protobuf } from 'framewire/codecs/protobuf';
    for (const bytes of [Uint8Array.of(0x0a, 0xff, 0xff, 0xff, 0xff, 0x07), new Uint8Array(1e6).fill(0x13)]) {
      try { protobuf(ListValueSchema).decode(bytes); } catch (error) { console.log(error.code); }
    }`);
  expect(codes).toEqual(['FW_CODEC_TRUNCATED', 'FW_CODEC_TOO_DEEP']);
});
