import { STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import {
  checkOptionNames,
  HTTP_FIELD_VALUE,
  HTTP_TOKEN,
  ignore,
  integerOption,
  invalidOption,
} from '@framewire/core';

/** An HTTP response that turns a handshake down. */
export interface Refusal {
  status: number;
  headers?: Readonly<Record<string, string>>;
  body?: string;
}

const OWN_HEADERS = /^(connection|content-length|transfer-encoding)$/i;

/** Checks and copies a refusal. */
export function refusalOption(name: string, value: Refusal): Refusal {
  checkOptionNames(value, ['status', 'headers', 'body'], name);
  const { status, headers, body } = value;
  const refusal: Refusal = { status: integerOption(`${name}.status`, status ?? null, 0, 200, 599) };
  if (headers !== undefined) refusal.headers = headersOption(`${name}.headers`, headers);
  if (body !== undefined) {
    if (typeof body !== 'string') throw invalidOption(`${name}.body`, 'a string', body);
    refusal.body = body;
  }
  return Object.freeze(refusal);
}

function headersOption(name: string, headers: Readonly<Record<string, string>>): Refusal['headers'] {
  if (typeof headers !== 'object' || headers === null || Symbol.iterator in headers) {
    throw invalidOption(name, 'a plain object', headers);
  }
  for (const [field, value] of Object.entries(headers)) {
    if (!HTTP_TOKEN.test(field)) throw invalidOption(name, 'named without spaces or separators', field);
    if (OWN_HEADERS.test(field)) throw invalidOption(name, `without ${field}, which the server sets`, value);
    if (typeof value !== 'string' || !HTTP_FIELD_VALUE.test(value)) {
      throw invalidOption(`${name}.${field}`, 'one line of Latin-1 text', value);
    }
  }
  return Object.freeze({ ...headers });
}

/** Writes the response and ends the connection. */
export function refuse(socket: Duplex, { status, headers, body = '' }: Refusal): void {
  const fields = { ...headers, Connection: 'close', 'Content-Length': Buffer.byteLength(body) };
  const lines = Object.entries(fields).map(([name, value]) => `${name}: ${value}\r\n`);
  socket.on('error', ignore);
  socket.write(`HTTP/1.1 ${status} ${STATUS_CODES[status] ?? ''}\r\n${lines.join('')}\r\n`, 'latin1');
  socket.end(body, () => socket.destroy());
}
