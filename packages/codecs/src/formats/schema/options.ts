import { booleanOption } from '@framewire/core';
import { type CodecLimits, checkLimits } from '../limits.ts';

/** The options that Protocol Buffers and Avro share. */
export interface SchemaCodecOptions extends CodecLimits {
  /** Rounds a number that a 32-bit float cannot hold exactly, such as 0.1. By default it is an error. */
  roundFloats?: boolean;
}

export function schemaOptions(
  options: SchemaCodecOptions,
  otherNames: readonly string[] = [],
): Required<SchemaCodecOptions> {
  return {
    ...checkLimits(options, ['roundFloats', ...otherNames]),
    roundFloats: booleanOption('roundFloats', options.roundFloats, false),
  };
}
