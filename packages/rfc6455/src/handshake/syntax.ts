import { toLatin1 } from '@framewire/core';

const LINE_FEED = 0x0a;

// Each byte becomes an argument, and arguments take stack.
const BYTES_PER_CALL = 4096;

/** HTTP heads are bytes, not UTF-8: each byte is the character of the same number. */
export function decodeLatin1(bytes: Uint8Array): string {
  let text = '';
  for (let offset = 0; offset < bytes.length; offset += BYTES_PER_CALL) {
    text += toLatin1(bytes.subarray(offset, offset + BYTES_PER_CALL));
  }
  return text;
}

export function encodeLatin1(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

export function isBlank(character: string | undefined): boolean {
  return character === ' ' || character === '\t';
}

/** Unlike `trim`, it leaves byte A0 alone, and unlike a regular expression it takes linear time. */
export function trimBlanks(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && isBlank(text[start])) start++;
  while (end > start && isBlank(text[end - 1])) end--;
  return text.slice(start, end);
}

/** The members of a comma-separated field. Empty ones do not count (RFC 9110 section 5.6.1.2). */
export function listMembers(value = ''): string[] {
  return value.split(',').map(trimBlanks).filter(Boolean);
}

/** Gathers lines that end in CRLF or, as RFC 9112 section 2.2 allows, in a bare LF. */
export class LineReader {
  /** What has come of the line that is not yet whole. */
  partial = '';

  /** Reads up to the next line's end. Returns the line if it is whole, and the bytes after it. */
  read(bytes: Uint8Array): [line: string | undefined, rest: Uint8Array] {
    const end = bytes.indexOf(LINE_FEED);
    if (end < 0) {
      this.partial += decodeLatin1(bytes);
      return [undefined, bytes.subarray(bytes.length)];
    }
    const line = this.partial + decodeLatin1(bytes.subarray(0, end));
    this.partial = '';
    return [line.endsWith('\r') ? line.slice(0, -1) : line, bytes.subarray(end + 1)];
  }
}
