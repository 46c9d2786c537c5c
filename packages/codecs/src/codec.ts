/** Turns values into bytes and back. `Input` is what it takes, where that differs from what it gives. */
export interface Codec<Value = unknown, Input = Value> {
  /** Names the format in envelopes and in negotiation. */
  readonly name: string;
  /** The result is the caller's, and never changes afterwards. */
  encode(value: Input): Uint8Array;
  /** Reads one whole value. */
  decode(bytes: Uint8Array): Value;
}

/** The options of a compressor's `decompress`. */
export interface DecompressOptions {
  /** Output beyond this is an error, found without producing all of it. Default 16 MiB. */
  maxBytes?: number;
}

/** Makes bytes smaller, and restores them. */
export interface Compressor {
  /** Names the format in envelopes and in negotiation. */
  readonly name: string;
  compress(bytes: Uint8Array): Promise<Uint8Array>;
  decompress(bytes: Uint8Array, options?: DecompressOptions): Promise<Uint8Array>;
}

/** The same as a Frame's default limit, so that what fits one fits the other. */
export const DEFAULT_MAX_BYTES = 16 * 1024 * 1024;
