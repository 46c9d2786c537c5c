import {
  type BinaryData,
  concatBytes,
  decodeText,
  FramingError,
  integerOption,
  invalidOption,
  toBytes,
} from '@framewire/core';
import * as Code from './codes.ts';
import { readInt32, writeInt32 } from './frame-layout.ts';
import { MAX_UINT32, type Payload } from './framer.ts';

/** The first byte of a Control frame's payload. */
export const ControlCommand = {
  Connect: Code.CONNECT_COMMAND,
  Ack: Code.ACK_COMMAND,
  Disconnect: Code.DISCONNECT_COMMAND,
  Ping: Code.PING_COMMAND,
  Pong: Code.PONG_COMMAND,
  Negotiate: Code.NEGOTIATE_COMMAND,
} as const;

/** A Control frame's command and fields. */
export interface ControlPayload {
  /** A `ControlCommand`, or one that this version has no name for. */
  command: number;
  /** Tags and values, in order. Skip the tags that you do not know. */
  fields: [tag: number, value: Uint8Array][];
}

/** An Error frame's code and text. */
export interface ErrorPayload {
  code: number;
  text: string;
}

const FIELD_HEADER_BYTES = 3;
const MAX_FIELD_BYTES = 0xffff;
const ERROR_CODE_BYTES = 4;

function byteValue(name: string, value: number): number {
  return integerOption(name, value ?? null, 0, 0, 0xff);
}

function cutShort(part: string, offset: number): FramingError {
  return new FramingError('FW_FRAMING_INVALID_PAYLOAD', `The payload stops inside ${part}`, {
    context: { offset },
  });
}

/** `encodeControl`, for tags and values that are known to fit. */
export function packControl(
  command: number,
  fields: Readonly<ControlPayload['fields']>,
): Uint8Array<ArrayBuffer> {
  return concatBytes([
    Uint8Array.of(command),
    ...fields.flatMap(([tag, value]) => [Uint8Array.of(tag, value.length >> 8, value.length), value]),
  ]);
}

/** The payload for `Frame.control`. `fields` are pairs of tag and value, as in a Map. */
export function encodeControl(
  command: number,
  fields: Iterable<readonly [tag: number, value: Payload]> = [],
): Uint8Array<ArrayBuffer> {
  byteValue('command', command);
  if (!(Symbol.iterator in Object(fields))) throw invalidOption('fields', 'pairs of tag and value', fields);
  const checked = Array.from(fields, (field): [number, Uint8Array] => {
    const value = toBytes(field?.[1], "A field's value");
    if (value.length > MAX_FIELD_BYTES) {
      throw invalidOption("A field's value", `at most ${MAX_FIELD_BYTES} bytes`, value.length);
    }
    return [byteValue('tag', field[0]), value];
  });
  return packControl(command, checked);
}

/** The fields of a Control frame's payload, or the offset of the command or field that is cut short. */
export function unpackControl(bytes: Uint8Array): ControlPayload['fields'] | number {
  if (bytes.length === 0) return 0;
  const fields: ControlPayload['fields'] = [];
  for (let at = 1; at < bytes.length; ) {
    const valueAt = at + FIELD_HEADER_BYTES;
    const end = valueAt + ((bytes[at + 1] << 8) | bytes[at + 2]);
    if (end > bytes.length) return at;
    fields.push([bytes[at], bytes.subarray(valueAt, end)]);
    at = end;
  }
  return fields;
}

/** Reads a Control frame's payload. The values are views of it. */
export function decodeControl(payload: BinaryData): ControlPayload {
  const bytes = toBytes(payload, 'payload');
  const fields = unpackControl(bytes);
  if (typeof fields === 'number') throw cutShort(fields === 0 ? 'its command' : 'a field', fields);
  return { command: bytes[0], fields };
}

/** `decodeError`, with undefined for a payload that is cut short. */
export function unpackError(bytes: Uint8Array): ErrorPayload | undefined {
  if (bytes.length < ERROR_CODE_BYTES) return undefined;
  return { code: readInt32(bytes, 0) >>> 0, text: decodeText(bytes.subarray(ERROR_CODE_BYTES)) };
}

/** Reads an Error frame's payload. Malformed UTF-8 shows as U+FFFD, so that the code still gets through. */
export function decodeError(payload: BinaryData): ErrorPayload {
  const error = unpackError(toBytes(payload, 'payload'));
  if (error) return error;
  throw cutShort('its error code', 0);
}

/** The payload of an Error frame. */
export function encodeError(code: number, text: string): Uint8Array {
  const payload = concatBytes([new Uint8Array(4), toBytes(text, 'text')]);
  writeInt32(payload, 0, integerOption('code', code ?? null, 0, 0, MAX_UINT32));
  return payload;
}
