import { checkOptionNames, concatBytes, FramingError, functionOption, integerOption } from '@framewire/core';
import { decodeLatin1, encodeLatin1 } from '@framewire/rfc6455';
import { surplusError } from '../damage.ts';
import { type Framer, maxPayloadOption, type Payload, type SizeLimit } from '../framer.ts';
import { CR, DelimiterSearch, LF } from './delimiter-search.ts';
import {
  formatExtensions,
  formatTrailers,
  type HttpFields,
  type HttpFieldsInit,
  parseSizeLine,
  parseTrailer,
} from './http-fields.ts';
import { payloadWithin, StrictDecoder } from './strict-decoder.ts';

/** The options of `httpChunked`. */
export interface HttpChunkedOptions extends SizeLimit {
  /** The limit for one size line with its extensions, and for all the trailers together. Default: 16 KiB. */
  maxMetadataBytes?: number;
  /** Called before a chunk that has extensions is delivered, and for those of the last, empty chunk. */
  onExtensions?: (extensions: HttpFields) => void;
  /** Called once, when the body is complete. Names are in lower case. */
  onTrailers?: (trailers: HttpFields) => void;
}

/** What `httpChunked` gives: a framer with chunk extensions and trailers. */
export interface HttpChunkedFramer extends Framer {
  /** One chunk. An empty payload gives no bytes, because an empty chunk would end the body. */
  encode(payload: Payload, extensions?: HttpFieldsInit): Uint8Array<ArrayBuffer>;
  /** The last chunk and the trailers. */
  finish(trailers?: HttpFieldsInit): Uint8Array<ArrayBuffer>;
}

type Settings = HttpChunkedOptions & { maxPayloadBytes: number; maxMetadataBytes: number };

type State =
  | { expects: 'size' }
  | { expects: 'data'; size: number }
  | { expects: 'trailer'; trailers: HttpFields; allowedBytes: number }
  | { expects: 'nothing' };

// The same as Node's limit for headers.
const DEFAULT_MAX_METADATA_BYTES = 16 * 1024;
const CRLF = /* @__PURE__ */ Uint8Array.of(CR, LF);

function metadataTooLarge(maxMetadataBytes: number, offset?: number): FramingError {
  return new FramingError(
    'FW_FRAMING_METADATA_TOO_LARGE',
    'A size line or the trailers exceed maxMetadataBytes',
    {
      context: { offset, maxMetadataBytes },
    },
  );
}

function invalidChunk(summary: string, offset: number): FramingError {
  return new FramingError('FW_FRAMING_INVALID_CHUNK', summary, { context: { offset }, rfc: [9112, '7.1'] });
}

class HttpChunkedDecoder extends StrictDecoder {
  readonly #settings: Settings;
  readonly #search = new DelimiterSearch(Uint8Array.of(LF));
  #state: State = { expects: 'size' };

  constructor(settings: Settings) {
    super();
    this.#settings = settings;
  }

  protected override mayEnd(): boolean {
    return this.#state.expects === 'nothing';
  }

  protected next(): Uint8Array | undefined {
    for (;;) {
      const state = this.#state;
      const { offset } = this.input;
      if (state.expects === 'data') return this.#data(state.size);
      if (state.expects === 'nothing') {
        if (this.bufferedBytes > 0) throw surplusError(offset);
        return undefined;
      }
      const line = this.#line(
        state.expects === 'size' ? this.#settings.maxMetadataBytes : state.allowedBytes,
      );
      if (line === undefined) return undefined;
      if (state.expects === 'size') {
        this.#beginChunk(line, offset);
      } else if (line === '') {
        this.#state = { expects: 'nothing' };
        this.#settings.onTrailers?.(state.trailers);
      } else {
        const trailer = parseTrailer(line);
        if (!trailer) throw invalidChunk('A trailer is malformed', offset);
        state.trailers.push(trailer);
        state.allowedBytes -= line.length + CRLF.length;
      }
    }
  }

  #line(allowedBytes: number): string | undefined {
    const { input } = this;
    const found = this.#search.find(input, allowedBytes);
    const { length } = this.#search;
    if (length >= allowedBytes) throw metadataTooLarge(this.#settings.maxMetadataBytes, input.offset);
    if (!found) return undefined;
    // Parsers that disagree about a bare LF are how requests get smuggled.
    if (length === 0 || input.bytes[input.start + length - 1] !== CR) {
      throw invalidChunk('A line ends with LF instead of CRLF', input.offset);
    }
    this.#search.reset();
    return decodeLatin1(this.take(0, length - 1, CRLF.length));
  }

  #beginChunk(line: string, offset: number): void {
    const { maxPayloadBytes, maxMetadataBytes, onExtensions } = this.#settings;
    const parsed = parseSizeLine(line);
    if (!parsed) throw invalidChunk("A chunk's size line is malformed", offset);
    const { size, extensions } = parsed;
    if (size > maxPayloadBytes) throw this.tooLarge(maxPayloadBytes);
    this.#state =
      size > 0
        ? { expects: 'data', size }
        : { expects: 'trailer', trailers: [], allowedBytes: maxMetadataBytes };
    if (extensions.length > 0) onExtensions?.(extensions);
  }

  #data(size: number): Uint8Array | undefined {
    const { input } = this;
    if (!input.fill(size + CRLF.length)) return undefined;
    if (input.bytes[input.start + size] !== CR || input.bytes[input.start + size + 1] !== LF) {
      throw invalidChunk('A chunk does not end with CRLF where its size says', input.offset + size);
    }
    this.#state = { expects: 'size' };
    return this.take(0, size, CRLF.length);
  }
}

/** One message body in HTTP/1.1's chunked transfer coding. Each chunk is a payload. */
export function httpChunked(options: HttpChunkedOptions = {}): HttpChunkedFramer {
  checkOptionNames(options, ['maxPayloadBytes', 'maxMetadataBytes', 'onExtensions', 'onTrailers']);
  const settings: Settings = {
    maxPayloadBytes: maxPayloadOption(options),
    maxMetadataBytes: integerOption('maxMetadataBytes', options.maxMetadataBytes, DEFAULT_MAX_METADATA_BYTES),
    onExtensions: functionOption('onExtensions', options.onExtensions),
    onTrailers: functionOption('onTrailers', options.onTrailers),
  };

  function metadata(text: string): Uint8Array {
    if (text.length > settings.maxMetadataBytes) throw metadataTooLarge(settings.maxMetadataBytes);
    return encodeLatin1(text);
  }

  return {
    encode(payload, extensions = []) {
      const bytes = payloadWithin(payload, settings.maxPayloadBytes);
      const sizeLine = metadata(`${bytes.length.toString(16)}${formatExtensions(extensions)}\r\n`);
      return concatBytes(bytes.length > 0 ? [sizeLine, bytes, CRLF] : []);
    },
    finish: (trailers = []) => concatBytes([metadata('0\r\n'), metadata(`${formatTrailers(trailers)}\r\n`)]),
    decoder: () => new HttpChunkedDecoder(settings),
  };
}
