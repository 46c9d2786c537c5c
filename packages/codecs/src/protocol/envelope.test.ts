import { CodecError } from '@framewire/core';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { gzip } from '../compression/gzip.ts';
import { json } from '../formats/json.ts';
import { msgpack } from '../formats/msgpack.ts';
import { defineProtocol } from './define-protocol.ts';
import { readEnvelope, writeEnvelope } from './envelope.ts';

const fromHex = (hex) => Uint8Array.from(Buffer.from(hex.replaceAll(' ', ''), 'hex'));
const protocol = defineProtocol({
  name: 'test',
  messages: { tick: {}, t: {} },
  codecs: [json(), msgpack()],
  compression: [gzip()],
});

describe('the envelope', () => {
  it.each([
    ['json', undefined, 't', '01 01 00 01 74'],
    ['msgpack', 'gzip', 't', '01 02 01 01 74'],
    ['cbor', 'brotli', 't', '01 03 02 01 74'],
    ['bson', 'zstd', 't', '01 04 03 01 74'],
    ['protobuf', 'lz4', 't', '01 05 04 01 74'],
    ['avro', 'snappy', 'é', '01 06 05 02 c3 a9'],
    ['csv', 'xz', 't', '01 ff 03 63 73 76 ff 02 78 7a 01 74'],
  ])('of %s and %s is fixed', (codec, compressor, type, hex) => {
    const bytes = fromHex(hex);
    expect(writeEnvelope({ type, codec, compressor })).toEqual(bytes);
    expect(readEnvelope(bytes)).toEqual({ type, codec, compressor });
    for (let length = 0; length < bytes.length; length++) {
      expect(() => readEnvelope(bytes.subarray(0, length))).toThrow(
        expect.objectContaining({ code: 'FW_CODEC_TRUNCATED' }),
      );
    }
  });

  it('is followed by the body alone', async () => {
    const bytes = await protocol.encode({ type: 'tick', data: { price: 1 } }, { codec: 'msgpack' });
    expect(bytes).toEqual(fromHex('01 02 00 04 74 69 63 6b 81 a5 70 72 69 63 65 01'));
  });

  it.each([
    ['bare JSON', '7b 7d', 'FW_CODEC_ENVELOPE'],
    ['a later version', '02 01 00 01 74 31', 'FW_CODEC_ENVELOPE'],
    ['json spelt out', '01 ff 04 6a 73 6f 6e 00 01 74 31', 'FW_CODEC_ENVELOPE'],
    ['codec 0', '01 00 00 01 74 31', 'FW_CODEC_UNKNOWN_FORMAT'],
    ['a reserved codec', '01 63 00 01 74 31', 'FW_CODEC_UNKNOWN_FORMAT'],
    ['a compressor that is not listed', '01 01 03 01 74 31', 'FW_CODEC_UNKNOWN_FORMAT'],
    ['an empty type', '01 01 00 00 31', 'FW_CODEC_UNKNOWN_TYPE'],
  ])('is refused for %s', async (_, hex, code) => {
    await expect(protocol.decode(fromHex(hex))).rejects.toMatchObject({ code });
  });

  it("keeps a peer's type name from forging a line of a log", async () => {
    const bytes = writeEnvelope({ type: 'x\n\x1b[2J', codec: 'json', compressor: undefined });
    await expect(protocol.decode(bytes)).rejects.toThrow('(in x\\u000a\\u001b[2J)');
  });

  it('gives a known type or a CodecError for any damage, and reads on afterwards', async () => {
    const message = { type: 'tick', data: { text: 'ab'.repeat(20) } };
    const originals = await Promise.all([
      protocol.encode(message),
      protocol.encode(message, { codec: 'msgpack' }),
      protocol.encode({ type: 't', data: 'x'.repeat(300) }),
    ]);
    const byte = fc.oneof(fc.constantFrom(0, 1, 2, 255), fc.nat(255));
    const edits = fc.array(fc.tuple(fc.nat(16), fc.nat(2), fc.array(byte, { maxLength: 2 })), {
      maxLength: 3,
    });
    const outcomes = new Set();
    const property = fc.asyncProperty(
      fc.constantFrom(...originals),
      edits,
      fc.nat(150),
      async (original, edits, length) => {
        const bytes = [...original];
        for (const [at, removed, added] of edits) bytes.splice(at, removed, ...added);
        const result = await protocol.decode(Uint8Array.from(bytes.slice(0, length))).catch((error) => error);
        if (!(result instanceof CodecError)) expect(['tick', 't']).toContain(result.type);
        outcomes.add(result.code ?? 'decoded');
        expect(await protocol.decode(originals[0])).toEqual(message);
      },
    );
    await fc.assert(property, { seed: 7, numRuns: 2000 });
    expect(outcomes).not.toContain('FW_CODEC_FAILED');
    expect([...outcomes]).toEqual(
      expect.arrayContaining([
        'decoded',
        'FW_CODEC_TRUNCATED',
        'FW_CODEC_ENVELOPE',
        'FW_CODEC_UNKNOWN_TYPE',
        'FW_CODEC_UNKNOWN_FORMAT',
      ]),
    );
  });
});
