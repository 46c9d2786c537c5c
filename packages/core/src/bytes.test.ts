import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { concatBytes, decodeText, encodeText, toBytes } from './bytes.ts';

test('a view gives only its own bytes, without a copy', () => {
  const { buffer } = Uint8Array.of(0, 1, 2, 3, 4, 5);
  for (const view of [new DataView(buffer, 2, 2), new Uint16Array(buffer, 2, 1)]) {
    expect([...toBytes(view)]).toEqual([2, 3]);
    expect(toBytes(view).buffer).toBe(buffer);
  }
});

test('strings, shared buffers and buffers from another realm are taken', () => {
  expect([...toBytes('é')]).toEqual([0xc3, 0xa9]);
  expect(toBytes(new SharedArrayBuffer(3))).toHaveLength(3);
  expect([...toBytes(runInNewContext('Uint8Array.of(7, 8).buffer'))]).toEqual([7, 8]);
});

test.each([[5], [null], [undefined], [{}], [[1, 2]]])('%j is refused by name', (value) => {
  expect(() => toBytes(value, 'payload')).toThrow(/^payload must be a string or bytes/);
});

test('decoding keeps a leading U+FEFF and replaces malformed bytes', () => {
  expect(decodeText(encodeText('\ufeffA'))).toBe('\ufeffA');
  expect(decodeText(Uint8Array.of(0x41, 0xff))).toBe('A\ufffd');
});

test('parts are joined in order, empty ones included', () => {
  expect([...concatBytes([Uint8Array.of(1), Uint8Array.of(), Uint8Array.of(2, 3)])]).toEqual([1, 2, 3]);
});

test('a buffer that was transferred is refused by name', () => {
  const buffer = new ArrayBuffer(4);
  const view = new DataView(buffer);
  structuredClone(buffer, { transfer: [buffer] });
  for (const data of [buffer, view]) expect(() => toBytes(data)).toThrow('a detached buffer');
});
