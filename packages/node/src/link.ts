import type { OnReadOpts, Socket } from 'node:net';

/** Whoever reads a link: first the handshake, then the client. */
export interface LinkReader {
  /** The first `length` bytes of `chunk` arrived. They are overwritten once this returns. */
  onBytes(chunk: Buffer, length: number): void;
  /** The peer ended the stream, or the socket failed or was destroyed. Called at most once. */
  onEnd(error: Error | undefined): void;
}

// Reads are handled one at a time and to the end, so every connection can share one buffer.
const READ_BUFFER_BYTES = 256 * 1024;
let readBuffer: Buffer | undefined;

/** A TCP or TLS socket whose reader can change without a byte being lost. */
export class Link {
  reader: LinkReader;
  readonly socket: Socket;
  #ended = false;

  /** `open` makes the socket, and should pass `onread` on to `net.connect` or `tls.connect`. */
  constructor(reader: LinkReader, open: (onread: OnReadOpts) => Socket) {
    this.reader = reader;
    readBuffer ??= Buffer.allocUnsafeSlow(READ_BUFFER_BYTES);
    const end = this.#end.bind(this);
    this.socket = open({ buffer: readBuffer, callback: this.#read.bind(this) });
    // For a socket without `onread`. Node ignores that option for TLS over an existing socket.
    this.socket.on('data', (chunk: Buffer) => this.reader.onBytes(chunk, chunk.length));
    this.socket.on('error', end).on('end', end).on('close', end);
  }

  #read(length: number, chunk: Uint8Array): boolean {
    this.reader.onBytes(chunk as Buffer, length);
    return true;
  }

  #end(error?: Error | boolean): void {
    if (this.#ended) return;
    this.#ended = true;
    this.reader.onEnd(typeof error === 'object' ? error : undefined);
  }
}
