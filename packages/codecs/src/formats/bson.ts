import { Binary, calculateObjectSize, type Document, serialize, setInternalBufferSize } from 'bson';
import type { Codec } from '../codec.ts';
import { BsonReader } from './bson-reader.ts';
import { createCodec } from './create-codec.ts';
import { tooLarge, unsupported } from './fault.ts';
import { type CodecLimits, checkLimits } from './limits.ts';
import { Preparer } from './schemaless/preparer.ts';

// The library writes into a buffer of 17 MiB, and cuts a string short rather than grow it.
const LIBRARY_BUFFER_BYTES = 17 * 1024 * 1024;
// The most that one unit of a Preparer's size can take: a type, an index and a Decimal128.
const MAX_BYTES_PER_UNIT = 32;

/** By name, since a database driver may load its own copy of the library. */
const bsonType = (value: unknown): unknown => (value as { _bsontype?: unknown } | undefined)?._bsontype;
const majorVersion = (value: object): unknown => Reflect.get(value, Symbol.for('@@mdb.bson.version'));

const CARRIED_TYPES: unknown[] = ['ObjectId', 'Decimal128', 'Timestamp', 'Binary'];

class BsonPreparer extends Preparer {
  protected override key(key: string): void {
    if (key === '_bsontype' || key.includes('\0')) throw unsupported('a key that is _bsontype or has U+0000');
    this.text(key);
  }

  protected override other(value: unknown, depth: number): unknown {
    if (typeof value === 'bigint') {
      if (BigInt.asIntN(64, value) !== value) throw unsupported('a bigint beyond 64 signed bits');
      return value;
    }
    const type = bsonType(value);
    if (!CARRIED_TYPES.includes(type)) return super.other(value, depth);
    if (majorVersion(value as object) !== majorVersion(Binary.prototype)) {
      throw unsupported(
        `the ${type} of another major version of bson`,
        'Make it anew with the bson package.',
      );
    }
    if (type === 'Binary') {
      const binary = value as Binary;
      if (binary.sub_type === Binary.SUBTYPE_DEFAULT || binary.sub_type === Binary.SUBTYPE_BYTE_ARRAY) {
        throw unsupported(`a Binary of subtype ${binary.sub_type}`, 'Use a Uint8Array.');
      }
      this.size += binary.length();
    }
    return value;
  }
}

/** BSON, whose root is always an object. It needs the `bson` package. */
export function bson(options: CodecLimits = {}): Codec {
  const limits = checkLimits(options);

  function encode(value: unknown): Uint8Array {
    const preparer = new BsonPreparer(limits);
    const document = preparer.prepare(value) as Document;
    if (Object.prototype.toString.call(document) !== '[object Object]' || bsonType(document)) {
      throw unsupported('a root that is not an object', 'Wrap it, as in { value }.');
    }
    if (preparer.size * MAX_BYTES_PER_UNIT > LIBRARY_BUFFER_BYTES) {
      const size = calculateObjectSize(document);
      if (size > limits.maxBytes) throw tooLarge(limits.maxBytes);
      // The library counts -0 as four bytes and writes eight.
      setInternalBufferSize(size * 2);
    }
    // In Node this is a Buffer, which may lie in the shared pool.
    return new Uint8Array(serialize(document));
  }

  const decode = (bytes: Uint8Array) => new BsonReader(bytes, limits.maxDepth).read();
  return createCodec({ name: 'bson', encode, decode }, limits);
}
