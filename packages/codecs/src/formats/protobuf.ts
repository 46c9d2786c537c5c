import {
  create,
  type DescMessage,
  type MessageInitShape,
  type MessageShape,
  toBinary,
} from '@bufbuild/protobuf';
import { UsageError } from '@framewire/core';
import type { Codec } from '../codec.ts';
import { createCodec } from './create-codec.ts';
import { compileCheck } from './protobuf/check.ts';
import { compileReader } from './protobuf/read.ts';
import { type SchemaCodecOptions, schemaOptions } from './schema/options.ts';

/** The options of `protobuf`. */
export interface ProtobufOptions extends SchemaCodecOptions {}

/** Protocol Buffers, for a message schema from protoc-gen-es. It needs the `@bufbuild/protobuf` package. */
export function protobuf<Schema extends DescMessage>(
  schema: Schema,
  options: ProtobufOptions = {},
): Codec<MessageShape<Schema>, MessageInitShape<Schema>> {
  if (schema?.kind !== 'message') {
    throw new UsageError('FW_USAGE_INVALID_SCHEMA', 'protobuf() takes the schema of a message', {
      help: ['Pass what protoc-gen-es 2 generates, such as UserSchema.'],
    });
  }
  const settings = schemaOptions(options);
  const check = compileCheck(schema, settings);
  const read = compileReader(schema);

  function encode(value: MessageInitShape<Schema>): Uint8Array {
    check(value);
    return toBinary(schema, create(schema, value));
  }

  const decode = (bytes: Uint8Array) => read(bytes, settings.maxDepth) as MessageShape<Schema>;
  return createCodec({ name: 'protobuf', encode, decode }, settings);
}
