import { randomBytes } from 'node:crypto';
import { deflateRawSync, gzipSync, inflateRawSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { gzip } from '../compression/gzip.ts';
import { json } from '../formats/json.ts';
import { msgpack } from '../formats/msgpack.ts';
import { defineProtocol } from './define-protocol.ts';

const raw = { name: 'raw', encode: (bytes) => bytes, decode: (bytes) => Uint8Array.from(bytes) };
// It ignores maxBytes, as a user's might.
const deflate = {
  name: 'deflate',
  compress: async (bytes) => deflateRawSync(bytes),
  decompress: async (bytes) => inflateRawSync(bytes),
};
const define = (more) => defineProtocol({ name: 'test', messages: { a: {}, blob: { codec: raw } }, ...more });
const long = { type: 'a', data: 'x'.repeat(1000) };
const formatsOf = (bytes) => [bytes[1], bytes[2]];

describe('formats', () => {
  const protocol = define({ codecs: [msgpack(), json()], compression: [gzip(), deflate] });

  it.each([
    [undefined, [2, 1]],
    [{ codec: 'json' }, [1, 1]],
    [{ compressor: undefined }, [2, 0]],
    [{ name: 'test', version: 1, codec: 'json', compressor: 'deflate' }, [1, 255]],
  ])('encodes with %o, and decodes by what the bytes say', async (options, formats) => {
    const bytes = await protocol.encode(long, options);
    expect(formatsOf(bytes)).toEqual(formats);
    const reversed = define({ codecs: [json(), msgpack()], compression: [deflate, gzip()] });
    expect(await reversed.decode(bytes)).toEqual(long);
  });

  it("uses a type's own codec, and accepts no other for it", async () => {
    const message = { type: 'blob', data: Uint8Array.of(1, 2) };
    expect(await protocol.decode(await protocol.encode(message, { codec: 'json' }))).toEqual(message);
    const asJson = await define({ messages: { blob: {} } }).encode({ type: 'blob', data: 1 });
    await expect(protocol.decode(asJson)).rejects.toMatchObject({
      code: 'FW_CODEC_UNKNOWN_FORMAT',
      messageType: 'blob',
    });
  });

  it.each([{ codec: 'cbor' }, { compressor: 'zstd' }])('refuses to encode with %o', async (options) => {
    await expect(protocol.encode(long, options)).rejects.toMatchObject({ code: 'FW_CODEC_UNKNOWN_FORMAT' });
  });

  it('refuses a misspelt option', async () => {
    await expect(protocol.encode(long, { codecs: 'json' })).rejects.toMatchObject({
      code: 'FW_USAGE_UNKNOWN_OPTION',
    });
  });

  it('reads any view or buffer, and needs no `this`', async () => {
    const { encode, decode } = protocol;
    const bytes = await encode(long);
    const padded = Uint8Array.of(9, ...bytes, 9);
    for (const input of [bytes.buffer, Buffer.from(bytes), new DataView(padded.buffer, 1, bytes.length)]) {
      expect(await decode(input)).toEqual(long);
    }
  });

  it('has taken the data by the time encode returns', async () => {
    const data = { text: long.data };
    const encoding = protocol.encode({ type: 'a', data });
    data.text = 'changed';
    expect((await protocol.decode(await encoding)).data.text).toBe(long.data);
  });

  it('tells apart more types than it remembers, at once', async () => {
    const sent = Array.from({ length: 60 }, (_, index) => ({ type: `t${index % 20}`, data: index }));
    const many = define({ messages: Object.fromEntries(sent.map(({ type }) => [type, {}])) });
    expect(await Promise.all(sent.map(async (each) => many.decode(await many.encode(each))))).toEqual(sent);
  });
});

describe('compression', () => {
  it.each([
    ['255 bytes', {}, new Uint8Array(255), false],
    ['256 bytes', {}, new Uint8Array(256), true],
    ['100 bytes under a lower threshold', { compressionThresholdBytes: 100 }, new Uint8Array(100), true],
    ['noise', {}, Uint8Array.from(randomBytes(4096)), false],
  ])('of %s', async (_, options, data, compressed) => {
    const protocol = define({ codecs: [raw], compression: [gzip()], ...options });
    const bytes = await protocol.encode({ type: 'a', data });
    const plain = await protocol.encode({ type: 'a', data }, { compressor: undefined });
    if (compressed) expect(bytes.length).toBeLessThan(plain.length);
    else expect(bytes).toEqual(plain);
    expect((await protocol.decode(bytes)).data).toEqual(data);
  });
});

describe('limits', () => {
  const tooLarge = { code: 'FW_CODEC_TOO_LARGE', messageType: 'a' };

  it.each([[[]], [[gzip()]], [[deflate]]])('hold to the byte on both sides: %#', async (compression) => {
    const exact = define({ compression, maxMessageBytes: 1002 });
    const short = define({ compression, maxMessageBytes: 1001 });
    const bytes = await exact.encode(long);
    expect(await exact.decode(bytes)).toEqual(long);
    await expect(short.encode(long)).rejects.toMatchObject(tooLarge);
    await expect(short.decode(bytes)).rejects.toMatchObject(tooLarge);
  });

  it('rise with maxMessageBytes when no codec is named', async () => {
    const protocol = define({ maxMessageBytes: 2 ** 30 });
    const { data } = await protocol.decode(await protocol.encode({ type: 'a', data: 'x'.repeat(2 ** 24) }));
    expect(data.length).toBe(2 ** 24);
  });

  it('stop decompressing after 16 MiB by default', async () => {
    const bomb = Buffer.concat([Buffer.from('\x01\x01\x01\x01a'), gzipSync(Buffer.alloc(2 ** 24 + 1))]);
    await expect(define({ compression: [gzip()] }).decode(bomb)).rejects.toMatchObject(tooLarge);
  });
});

describe('errors', () => {
  it.each(['b', 'constructor', '__proto__'])('name the unknown type %s', async (type) => {
    const error = { name: 'CodecError', code: 'FW_CODEC_UNKNOWN_TYPE', messageType: type };
    await expect(define().encode({ type, data: 1 })).rejects.toMatchObject(error);
    const other = define({ messages: { [type]: {} } });
    await expect(define().decode(await other.encode({ type, data: 1 }))).rejects.toMatchObject(error);
  });

  it('name the type and the field of a value that the format cannot carry', async () => {
    await expect(define().encode({ type: 'a', data: { ids: [1n] } })).rejects.toMatchObject({
      code: 'FW_CODEC_UNSUPPORTED_VALUE',
      path: ['ids', 0],
      message: expect.stringContaining('(in a at ids[0])'),
    });
  });

  it('name the type of a body that is cut short or too long', async () => {
    const protocol = define({ codecs: [msgpack()] });
    const bytes = await protocol.encode(long);
    await expect(protocol.decode(bytes.subarray(0, -1))).rejects.toMatchObject({
      code: 'FW_CODEC_TRUNCATED',
      messageType: 'a',
    });
    await expect(protocol.decode(Uint8Array.of(...bytes, 0))).rejects.toMatchObject({
      code: 'FW_CODEC_TRAILING_BYTES',
      messageType: 'a',
    });
  });

  const cause = new Error('broken '.repeat(200));
  const fail = () => {
    throw cause;
  };

  it.each([
    ['raw', { codecs: [{ ...raw, encode: fail }] }],
    ['raw', { codecs: [{ ...raw, decode: fail }] }],
    ['deflate', { compression: [{ ...deflate, compress: fail }] }],
    ['deflate', { compression: [{ ...deflate, decompress: fail }] }],
    ['The schema', { messages: { a: { '~standard': { version: 1, validate: fail } } } }],
  ])('wrap what %s throws, and keep the place after a long reason', async (culprit, options) => {
    const protocol = define({ codecs: [raw], ...options });
    await expect(
      protocol.encode({ type: 'a', data: new Uint8Array(999) }).then(protocol.decode),
    ).rejects.toMatchObject({
      code: 'FW_CODEC_FAILED',
      cause,
      message: expect.stringMatching(new RegExp(`^${culprit} failed: broken.*\\(in a\\)$`)),
    });
  });

  it.each(['text', undefined, Uint16Array.of(300), new DataView(new ArrayBuffer(1))])(
    'refuse a codec that returns %o',
    async (data) => {
      await expect(define().encode({ type: 'blob', data })).rejects.toThrow('did not return a Uint8Array');
    },
  );

  it.each([
    [{ name: '' }, 'name must be'],
    [{ version: 1.5 }, 'version must be'],
    [{ messages: {} }, 'messages must be'],
    [{ messages: [{}] }, 'messages must be'],
    [{ messages: { ['é'.repeat(128)]: {} } }, '1 to 255 bytes'],
    [{ messages: { '\ud800': {} } }, 'UTF-8'],
    [{ messages: { a: null } }, 'messages.a must be'],
    [{ messages: { a: { schema: {} } } }, 'messages.a.schema must be'],
    [{ messages: { a: raw } }, 'Use one of: schema, codec'],
    [{ codecs: [] }, 'codecs must be'],
    [{ codecs: [json] }, 'call the function'],
    [{ codecs: [json(), json()] }, 'each name once'],
    [{ compression: deflate }, 'compression must be an array'],
    [{ maxMessageBytes: 0 }, 'maxMessageBytes must be'],
    [{ compressors: [] }, 'There is no compressors'],
  ])('name what is wrong in a definition: %#', (options, text) => {
    expect(() => define(options)).toThrow(
      expect.objectContaining({ name: 'UsageError', message: expect.stringContaining(text) }),
    );
  });
});
