// The text around HTTP chunks: size lines with their extensions, and trailers (RFC 9112 section 7.1).

import { HTTP_FIELD_VALUE, HTTP_TOKEN, invalidOption } from '@framewire/core';
import { trimBlanks } from '@framewire/rfc6455';

/** Names and values in their order. An extension with no value has `''`. */
export type HttpFields = [name: string, value: string][];

/** An object, or pairs as in a Map or Headers. */
export type HttpFieldsInit = Readonly<Record<string, string>> | Iterable<readonly [string, string]>;

const SIZE = /^[\da-f]+/i;
const EXTENSION = /[ \t]*;[ \t]*([^ \t;=]+)(?:[ \t]*=[ \t]*(?:"((?:[^"\\]|\\.)*)"|([^ \t;]+)))?/y;

export function parseSizeLine(line: string): { size: number; extensions: HttpFields } | undefined {
  const digits = SIZE.exec(line)?.[0];
  if (!digits || !HTTP_FIELD_VALUE.test(line)) return undefined;
  const extensions: HttpFields = [];
  for (EXTENSION.lastIndex = digits.length; EXTENSION.lastIndex < line.length; ) {
    const match = EXTENSION.exec(line);
    if (!match) return undefined;
    const [, name, quoted, plain] = match;
    if (!HTTP_TOKEN.test(name) || (plain && !HTTP_TOKEN.test(plain))) return undefined;
    extensions.push([name, plain ?? quoted?.replace(/\\(.)/g, '$1') ?? '']);
  }
  return { size: Number.parseInt(digits, 16), extensions };
}

export function parseTrailer(line: string): HttpFields[number] | undefined {
  const colon = line.indexOf(':');
  const name = line.slice(0, Math.max(colon, 0));
  if (!HTTP_TOKEN.test(name) || !HTTP_FIELD_VALUE.test(line)) return undefined;
  return [name.toLowerCase(), trimBlanks(line.slice(colon + 1))];
}

function checkFields(name: string, fields: HttpFieldsInit): (readonly [string, string])[] {
  if (typeof fields !== 'object' || fields === null) throw invalidOption(name, 'an object or pairs', fields);
  const pairs = Symbol.iterator in fields ? [...fields] : Object.entries(fields);
  const matches = (pattern: RegExp, text: unknown): boolean => typeof text === 'string' && pattern.test(text);
  if (
    pairs.every(
      (pair) => Array.isArray(pair) && matches(HTTP_TOKEN, pair[0]) && matches(HTTP_FIELD_VALUE, pair[1]),
    )
  ) {
    return pairs;
  }
  throw invalidOption(name, 'HTTP tokens with Latin-1 values that hold no control characters', fields);
}

export function formatExtensions(extensions: HttpFieldsInit): string {
  return checkFields('extensions', extensions)
    .map(([name, value]) => {
      if (value === '') return `;${name}`;
      return `;${name}=${HTTP_TOKEN.test(value) ? value : `"${value.replace(/["\\]/g, '\\$&')}"`}`;
    })
    .join('');
}

export function formatTrailers(trailers: HttpFieldsInit): string {
  return checkFields('trailers', trailers)
    .map(([name, value]) => `${name}: ${value}\r\n`)
    .join('');
}
