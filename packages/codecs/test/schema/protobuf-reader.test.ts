// The library's own reader is the reference: what ours accepts, it must read as the same message.
import { isDeepStrictEqual } from 'node:util';
import { create, createFileRegistry, fromBinary } from '@bufbuild/protobuf';
import { BinaryWriter } from '@bufbuild/protobuf/wire';
import {
  FileDescriptorProtoSchema,
  file_google_protobuf_struct,
  file_google_protobuf_wrappers,
  FieldDescriptorProto_Label as Label,
  FieldDescriptorProto_Type as Type,
} from '@bufbuild/protobuf/wkt';
import fc from 'fast-check';
import { protobuf } from 'framewire/codecs/protobuf';
import { describe, expect, it } from 'vitest';
import { fromHex, refusal } from './support.ts';

const IMPORTS = [file_google_protobuf_struct, file_google_protobuf_wrappers];
const int32 = fc.integer();
const uint32 = fc.nat(2 ** 32 - 1);
const int64 = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n);
const uint64 = fc.bigInt(0n, 2n ** 64n - 1n);
const text = fc.oneof(fc.string({ maxLength: 40, size: 'max' }), fc.string({ unit: 'binary' }));

/** Each by its method of BinaryWriter, with its wire type and its values. */
const SCALARS = {
  bool: [0, fc.boolean()],
  int32: [0, int32],
  uint32: [0, uint32],
  sint32: [0, int32],
  int64: [0, int64],
  uint64: [0, uint64],
  sint64: [0, int64],
  float: [5, fc.float()],
  fixed32: [5, uint32],
  sfixed32: [5, int32],
  double: [1, fc.double()],
  fixed64: [1, uint64],
  sfixed64: [1, int64],
  string: [2, text],
  bytes: [2, fc.uint8Array()],
};

/** A message with one type as field 1, a list (2), a oneof's case (3) and a map's value (4), and itself as 5. */
function schemaOf(syntax, type) {
  const file = create(FileDescriptorProtoSchema, {
    name: 'all.proto',
    syntax,
    dependency: IMPORTS.map((each) => each.proto.name),
    enumType: [{ name: 'Suit', value: [0, 1].map((number) => ({ name: `S${number}`, number })) }],
    messageType: [
      {
        name: 'All',
        oneofDecl: [{ name: 'choice' }],
        field: [
          { name: 'one', number: 1, ...type },
          { name: 'many', number: 2, label: Label.REPEATED, ...type },
          { name: 'chosen', number: 3, oneofIndex: 0, ...type },
          {
            name: 'keyed',
            number: 4,
            label: Label.REPEATED,
            type: Type.MESSAGE,
            typeName: '.All.KeyedEntry',
          },
          { name: 'next', number: 5, type: Type.MESSAGE, typeName: '.All' },
        ],
        nestedType: [
          {
            name: 'KeyedEntry',
            options: { mapEntry: true },
            field: [
              { name: 'key', number: 1, type: Type.SINT64 },
              { name: 'value', number: 2, ...type },
            ],
          },
        ],
      },
    ],
  });
  const resolve = (name) => IMPORTS.find((each) => each.proto.name === name);
  return createFileRegistry(file, resolve).getMessage('All');
}

const join = (parts) => new Uint8Array(Buffer.concat(parts));
const delimited = (bytes) => new BinaryWriter().bytes(bytes).finish();
const tagged = (number, wireType, bytes) => new BinaryWriter().tag(number, wireType).raw(bytes).finish();

/** Fields in any order, repeated, packed or not, unknown, and map entries that lack a part. */
function messages(wireType, value) {
  const at = (number) => value.map((bytes) => tagged(number, wireType, bytes));
  const nested = (number, part) =>
    fc.array(part, { maxLength: 3 }).map((parts) => tagged(number, 2, delimited(join(parts))));
  const key = fc.nat(2).map((zigzag) => tagged(1, 0, Uint8Array.of(zigzag)));
  const packed = wireType === 2 ? [] : [nested(2, value)];
  const field = fc.oneof(at(1), at(2), at(3), at(99), nested(4, fc.oneof(key, at(2))), ...packed);
  return fc.array(fc.oneof(field, nested(5, field))).map(join);
}

function agrees(schema, input) {
  const codec = protobuf(schema);
  // It also takes back what it gave, which holds the check of each type to its reader.
  const same = (bytes) => {
    const message = codec.decode(bytes);
    return [message, codec.decode(codec.encode(message))].every((each) =>
      isDeepStrictEqual(each, fromBinary(schema, bytes)),
    );
  };
  fc.assert(fc.property(input, same), { seed: 1, numRuns: 40 });
}

describe.each(['proto2', 'proto3'])('reading %s', (syntax) => {
  it.each(Object.keys(SCALARS))('gives what the library gives for %s', (name) => {
    const [wireType, values] = SCALARS[name];
    const written = values.map((value) => new BinaryWriter()[name](value).finish());
    for (const jstype of name.endsWith('64') ? [0, 1] : [0]) {
      const schema = schemaOf(syntax, { type: Type[name.toUpperCase()], options: { jstype } });
      agrees(schema, messages(wireType, written));
    }
  });

  it.each([
    ['Int32Value', ['', '0801', '0802']],
    ['Struct', ['', '0a07 0a0161 12020800', '0a07 0a0161 12022001', '0a09 0a0162 120432020a00']],
    ['ListValue', ['', '0a022001', '0a022a00']],
  ])('merges a repeated %s as the library does', (name, samples) => {
    const schema = schemaOf(syntax, { type: Type.MESSAGE, typeName: `.google.protobuf.${name}` });
    agrees(schema, messages(2, fc.constantFrom(...samples.map(fromHex).map(delimited))));
  });

  it('gives what the library gives for an enum', () => {
    const schema = schemaOf(syntax, { type: Type.ENUM, typeName: '.Suit' });
    agrees(schema, messages(0, fc.constantFrom(fromHex('00'), fromHex('01'))));
    const strange = fromHex('0807 1007 1807');
    expect(protobuf(schema).decode(strange)).toStrictEqual(fromBinary(schema, strange));
    expect(refusal(() => protobuf(schema).decode(fromHex('0a0101')))).toBe('FW_CODEC_SCHEMA one');
  });

  it("passes on a newer peer's enum numbers, wherever they stand", () => {
    const codec = protobuf(schemaOf(syntax, { type: Type.ENUM, typeName: '.Suit' }));
    const message = codec.decode(fromHex('0807 1007 1807 2204 0802 1007'));
    expect(codec.decode(codec.encode(message))).toStrictEqual(message);
  });
});

it('refuses to write a number that a closed enum would not read back', () => {
  const codec = protobuf(schemaOf('proto2', { type: Type.ENUM, typeName: '.Suit' }));
  expect(refusal(() => codec.encode({ one: 7 }))).toBe('FW_CODEC_SCHEMA one');
});
