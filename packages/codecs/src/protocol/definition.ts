import {
  booleanOption,
  checkOptionNames,
  decodeText,
  encodeText,
  integerOption,
  invalidOption,
} from '@framewire/core';
import { type Codec, type Compressor, DEFAULT_MAX_BYTES } from '../codec.ts';
import { json } from '../formats/json.ts';
import { HIGHEST_MAX_BYTES } from '../formats/limits.ts';
import { MAX_NAME_BYTES } from './envelope.ts';
import { isStandardSchema, type StandardSchema } from './standard-schema.ts';
import type { MessageDefinition, MessageDefinitions, ProtocolDefinition } from './types.ts';

export interface MessageType {
  name: string;
  schema: StandardSchema | undefined;
  /** Its own codec, if it has one. */
  codec: Codec | undefined;
  keepUnknownFields: boolean;
}

/** A definition, checked and copied. */
export interface ProtocolSettings {
  name: string;
  version: number;
  types: Map<string, MessageType>;
  codecs: Codec[];
  compressors: Compressor[];
  compressionThresholdBytes: number;
  maxMessageBytes: number;
}

function checkName(option: string, name: unknown): string {
  const bytes = encodeText(typeof name === 'string' ? name : '');
  // Half a surrogate pair would be read back as another name.
  if (bytes.length > 0 && bytes.length <= MAX_NAME_BYTES && decodeText(bytes) === name) return name;
  throw invalidOption(option, `a string of 1 to ${MAX_NAME_BYTES} bytes of UTF-8`, name);
}

function checkFormat<Format extends { name: string }>(
  option: string,
  format: Format,
  methods: (keyof Format)[],
): Format {
  if (methods.some((method) => typeof format?.[method] !== 'function')) {
    const hint = typeof format === 'function' ? ': call the function to make one' : '';
    throw invalidOption(option, `an object with name, ${methods.join(' and ')}${hint}`, format);
  }
  checkName(`${option}.name`, format.name);
  return format;
}

function checkFormats<Format extends { name: string }>(
  option: string,
  formats: readonly Format[],
  methods: (keyof Format)[],
): Format[] {
  if (!Array.isArray(formats)) throw invalidOption(option, 'an array', formats);
  const checked = formats.map((format, index) => checkFormat<Format>(`${option}[${index}]`, format, methods));
  if (new Set(checked.map(({ name }) => name)).size === checked.length) return checked;
  throw invalidOption(option, 'a list with each name once', formats);
}

function messageType(name: string, definition: MessageDefinition, keepByDefault: boolean): MessageType {
  const option = `messages.${checkName("A message type's name", name)}`;
  const parts = isStandardSchema(definition) ? { schema: definition } : definition;
  checkOptionNames(parts, ['schema', 'codec', 'keepUnknownFields'], option);
  const { schema, codec, keepUnknownFields } = parts as Exclude<MessageDefinition, StandardSchema>;
  if (schema !== undefined && !isStandardSchema(schema)) {
    throw invalidOption(`${option}.schema`, 'a Standard Schema', schema);
  }
  return {
    name,
    schema,
    codec:
      codec === undefined ? undefined : checkFormat(`${option}.codec`, codec as Codec, ['encode', 'decode']),
    keepUnknownFields: booleanOption(`${option}.keepUnknownFields`, keepUnknownFields, keepByDefault),
  };
}

/** Its limit rises with the protocol's. A lower one is left to the protocol, whose error names the right option. */
function defaultCodec(maxMessageBytes: number): Codec {
  return json({ maxBytes: Math.min(Math.max(maxMessageBytes, DEFAULT_MAX_BYTES), HIGHEST_MAX_BYTES) });
}

export function protocolSettings(definition: ProtocolDefinition<MessageDefinitions>): ProtocolSettings {
  checkOptionNames(
    definition,
    [
      'name',
      'version',
      'messages',
      'codecs',
      'compression',
      'compressionThresholdBytes',
      'maxMessageBytes',
      'keepUnknownFields',
    ],
    'the protocol',
  );
  const maxMessageBytes = integerOption('maxMessageBytes', definition.maxMessageBytes, DEFAULT_MAX_BYTES);
  const { messages, codecs = [defaultCodec(maxMessageBytes)], compression = [] } = definition;
  const entries =
    typeof messages === 'object' && !Array.isArray(messages) ? Object.entries(messages ?? {}) : [];
  if (entries.length === 0) throw invalidOption('messages', 'an object with at least one type', messages);
  if (codecs?.length === 0) throw invalidOption('codecs', 'a list of at least one', codecs);
  const keep = booleanOption('keepUnknownFields', definition.keepUnknownFields, false);
  return {
    name: checkName('name', definition.name),
    version: integerOption('version', definition.version, 1, 0, 2 ** 32 - 1),
    types: new Map(entries.map(([name, each]) => [name, messageType(name, each, keep)])),
    codecs: checkFormats('codecs', codecs, ['encode', 'decode']),
    compressors: checkFormats('compression', compression, ['compress', 'decompress']),
    // Below this, a format's own header and checksum eat most of the gain.
    compressionThresholdBytes: integerOption(
      'compressionThresholdBytes',
      definition.compressionThresholdBytes,
      256,
      0,
    ),
    maxMessageBytes,
  };
}
