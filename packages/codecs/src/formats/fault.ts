import { describeValue, type ErrorCode } from '@framewire/core';

/** A failure on its way out of a walk. Each level adds its key, so success never pays for a path. */
export class Fault {
  readonly code: ErrorCode;
  readonly summary: string;
  readonly help: string[];
  /** Innermost first, each key with the container that it belongs to when encoding. */
  readonly steps: [key: PropertyKey, holder?: object][] = [];

  constructor(code: ErrorCode, summary: string, help?: string) {
    this.code = code;
    this.summary = summary;
    this.help = help ? [help] : [];
  }
}

/** Notes that an error came from under `key`. */
export function within(error: unknown, key: PropertyKey | undefined, holder?: object): unknown {
  if (error instanceof Fault && key !== undefined) error.steps.push([key, holder]);
  return error;
}

export function unsupported(what: string, help?: string): Fault {
  return new Fault('FW_CODEC_UNSUPPORTED_VALUE', `This codec cannot carry ${what}`, help);
}

export const mismatch = (summary: string): Fault => new Fault('FW_CODEC_SCHEMA', summary);

export const expected = (what: string, value: unknown): Fault =>
  mismatch(`Expected ${what}, but got ${describeValue(value)}`);

export const malformed = (summary: string): Fault => new Fault('FW_CODEC_MALFORMED', summary);

export const truncated = (): Fault => new Fault('FW_CODEC_TRUNCATED', 'The bytes end before the value does');

export const trailingBytes = (): Fault => new Fault('FW_CODEC_TRAILING_BYTES', 'Bytes follow the value');

export const tooDeep = (): Fault =>
  new Fault('FW_CODEC_TOO_DEEP', 'The value nests deeper than maxDepth', "Raise the codec's maxDepth.");

export const tooLarge = (maxBytes: number): Fault =>
  new Fault(
    'FW_CODEC_TOO_LARGE',
    `The value takes more than ${maxBytes} bytes`,
    "Raise the codec's maxBytes.",
  );

export const cycle = (summary: string): Fault =>
  new Fault('FW_CODEC_CYCLE', summary, 'Use cbor({ cycles: true }) on both sides.');
