import { IS_DUMB_TERMINAL, setStatusLine } from '../output.ts';

// Anything smaller is done before a person could read the line.
const LARGE_BYTES = 8_000_000;
const REDRAW_MS = 100;

const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(0)} MB`;

/** One line on a terminal's standard error that says how far the reading has come. */
export class Progress {
  readonly #totalBytes: number;
  #text = '';
  #drawnAtMs = -Infinity;

  /** The total is 0 when it is not known. */
  constructor(totalBytes: number) {
    this.#totalBytes = totalBytes;
  }

  update(readBytes: number, frames: number): void {
    if (!process.stderr.isTTY || IS_DUMB_TERMINAL) return;
    const total = this.#totalBytes;
    if (Math.max(total, readBytes) < LARGE_BYTES || performance.now() - this.#drawnAtMs < REDRAW_MS) return;
    const share =
      total >= readBytes ? ` of ${megabytes(total)} (${Math.floor((readBytes / total) * 100)}%)` : '';
    this.hide();
    this.#text = `Read ${megabytes(readBytes)}${share}, ${frames} frames`;
    this.#drawnAtMs = performance.now();
    this.show();
    setStatusLine(this);
  }

  hide(): void {
    if (this.#text) process.stderr.write('\r\x1b[K');
  }

  show(): void {
    process.stderr.write(this.#text);
  }

  end(): void {
    this.hide();
    setStatusLine(undefined);
  }
}
