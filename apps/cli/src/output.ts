const COLORS = { dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 } as const;

/** Something on the terminal's last line, such as a prompt, that must make way for output. */
export interface StatusLine {
  hide(): void;
  show(): void;
}

/** Such a terminal prints an escape sequence, and does not obey it. */
export const IS_DUMB_TERMINAL = process.env.TERM === 'dumb';

const closing = new AbortController();
let colorAllowed = !process.env.NO_COLOR && !IS_DUMB_TERMINAL;
let statusLine: StatusLine | undefined;

/** Fires when standard output can take no more, as after `| head`. */
export const outputClosed: AbortSignal = closing.signal;

export function watchOutput(): void {
  process.stdout.on('error', (error) => closing.abort(error));
  // There is nowhere left to report it.
  process.stderr.on('error', () => {});
}

export function disableColor(): void {
  colorAllowed = false;
}

export function paint(
  color: keyof typeof COLORS,
  text: string,
  stream: { isTTY?: boolean } = process.stdout,
): string {
  return colorAllowed && stream.isTTY ? `\x1b[${COLORS[color]}m${text}\x1b[0m` : text;
}

export function setStatusLine(line: StatusLine | undefined): void {
  statusLine = line;
}

function writeTo(stream: NodeJS.WriteStream, data: string | Uint8Array): void {
  if (stream.isTTY) statusLine?.hide();
  stream.write(data);
  if (stream.isTTY) statusLine?.show();
}

/** Writes data to standard output. */
export function write(data: string | Uint8Array): void {
  if (!outputClosed.aborted) writeTo(process.stdout, data);
}

export function print(line: string): void {
  write(`${line}\n`);
}

/** Writes a diagnostic to standard error. */
export function note(line: string): void {
  writeTo(process.stderr, `${line}\n`);
}

function flush(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((resolve) => stream.write('', resolve));
}

/** Waits while the reader of standard output is behind. */
export async function outputReady(): Promise<void> {
  if (process.stdout.writableNeedDrain && !outputClosed.aborted) await flush(process.stdout);
}

export async function flushOutput(): Promise<void> {
  await Promise.all([outputClosed.aborted || flush(process.stdout), flush(process.stderr)]);
  // A failed write's error event comes after its callback.
  await new Promise(setImmediate);
}
