import { CodecError, decodeText, encodeText } from '@framewire/core';

const ENVELOPE_VERSION = 1;

/** Says that a name follows. */
const NAMED = 0xff;
export const MAX_NAME_BYTES = 255;

// A position here is a number on the wire: only ever add to the end.
const CODEC_NUMBERS = [undefined, 'json', 'msgpack', 'cbor', 'bson', 'protobuf', 'avro'];
const COMPRESSOR_NUMBERS = [undefined, 'gzip', 'brotli', 'zstd', 'lz4', 'snappy'];

/** What stands before a message's body. */
interface Envelope {
  type: string;
  codec: string;
  compressor: string | undefined;
}

function nameBytes(name: string): number[] {
  const bytes = encodeText(name);
  return [bytes.length, ...bytes];
}

function formatBytes(numbers: readonly (string | undefined)[], name: string | undefined): number[] {
  const number = numbers.indexOf(name);
  return number >= 0 ? [number] : [NAMED, ...nameBytes(name as string)];
}

export function writeEnvelope({ type, codec, compressor }: Envelope): Uint8Array {
  return Uint8Array.of(
    ENVELOPE_VERSION,
    ...formatBytes(CODEC_NUMBERS, codec),
    ...formatBytes(COMPRESSOR_NUMBERS, compressor),
    ...nameBytes(type),
  );
}

/** A format whose number is not known here is named by that number. */
export function readEnvelope(bytes: Uint8Array): Envelope {
  let at = 0;
  const take = (count: number): Uint8Array => {
    at += count;
    if (at <= bytes.length) return bytes.subarray(at - count, at);
    throw new CodecError('FW_CODEC_TRUNCATED', 'The bytes stop inside the envelope');
  };
  const name = (): string => decodeText(take(take(1)[0]));
  const format = (numbers: readonly (string | undefined)[]): string | undefined => {
    const [number] = take(1);
    if (number === NAMED) return name();
    return number < numbers.length ? numbers[number] : `number ${number}`;
  };
  const [version] = take(1);
  if (version !== ENVELOPE_VERSION) {
    throw new CodecError('FW_CODEC_ENVELOPE', 'The bytes do not begin with an envelope of version 1', {
      context: { firstByte: version },
      help: ['Decode only what protocol.encode() made. For bare JSON or the like, use the codec itself.'],
    });
  }
  const codec = format(CODEC_NUMBERS) ?? 'number 0';
  const compressor = format(COMPRESSOR_NUMBERS);
  return { codec, compressor, type: name() };
}

export function startsWith(bytes: Uint8Array, prefix: Uint8Array): boolean {
  // From the end, where the type's name is, since that is what differs most often.
  for (let index = prefix.length - 1; index >= 0; index--) if (bytes[index] !== prefix[index]) return false;
  return true;
}
