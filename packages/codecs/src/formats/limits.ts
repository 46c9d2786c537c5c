import { checkOptionNames, integerOption } from '@framewire/core';
import { DEFAULT_MAX_BYTES } from '../codec.ts';

/** Limits that hold for both encoding and decoding. */
export interface CodecLimits {
  /** How many arrays and objects, or Protobuf messages, may lie one within another. Default 100, at most 1,000. */
  maxDepth?: number;
  /** The most bytes in one encoded value. Default 16 MiB, at most 256 MiB. */
  maxBytes?: number;
}

export type Limits = Required<CodecLimits>;

/** JSON of this size still fits in one string, in every engine. */
export const HIGHEST_MAX_BYTES = 2 ** 28;

export function checkLimits(options: CodecLimits, otherNames: readonly string[] = []): Limits {
  checkOptionNames(options, ['maxDepth', 'maxBytes', ...otherNames]);
  return {
    // The libraries recurse, and 1,000 levels fit every engine's stack.
    maxDepth: integerOption('maxDepth', options.maxDepth, 100, 1, 1000),
    maxBytes: integerOption('maxBytes', options.maxBytes, DEFAULT_MAX_BYTES, 1, HIGHEST_MAX_BYTES),
  };
}
