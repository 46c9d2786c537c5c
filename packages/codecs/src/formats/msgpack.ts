import { addExtension, Packr } from 'msgpackr';
import type { Codec } from '../codec.ts';
import { createCodec } from './create-codec.ts';
import { unsupported } from './fault.ts';
import { type CodecLimits, checkLimits } from './limits.ts';
import { MsgpackReader } from './msgpack-reader.ts';
import { Preparer } from './schemaless/preparer.ts';

type Allocate = (size: number) => { target: Uint8Array; position: number };

/** Stands for -0, which msgpackr would write as the integer 0. */
class NegativeZero {}
let isRegistered = false;

function negativeZero(): NegativeZero {
  if (!isRegistered) {
    const pack = (_: unknown, allocate: Allocate) => {
      const { target, position } = allocate(5);
      target.set([0xca, 0x80, 0, 0, 0], position);
    };
    // The type is never written, and no byte can name it, so other users of msgpackr see no change.
    addExtension({ Class: NegativeZero, type: 256, pack: pack as never });
    isRegistered = true;
  }
  return new NegativeZero();
}

class MsgpackPreparer extends Preparer {
  protected override number(value: number): unknown {
    return Object.is(value, -0) ? negativeZero() : value;
  }

  protected override other(value: unknown, depth: number): unknown {
    if (typeof value !== 'bigint') return super.other(value, depth);
    if (value < -(2n ** 63n) || value >= 2n ** 64n) throw unsupported('a bigint beyond 64 bits');
    return value;
  }
}

/** MessagePack, with its timestamp extension and no other. It needs the `msgpackr` package. */
export function msgpack(options: CodecLimits = {}): Codec {
  const limits = checkLimits(options);
  const standard = { useRecords: false, variableMapSize: true, encodeUndefinedAsNil: true, useToJSON: false };
  const packr = new Packr(standard);
  return createCodec(
    {
      name: 'msgpack',
      // The library returns a view of a buffer that holds other messages too.
      encode: (value) => new Uint8Array(packr.pack(new MsgpackPreparer(limits).prepare(value))),
      decode: (bytes) => new MsgpackReader(bytes, limits.maxDepth).read(),
    },
    limits,
  );
}
