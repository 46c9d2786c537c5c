import { Cursor } from '../cursor.ts';
import { malformed, tooDeep, truncated, unsupported, within } from '../fault.ts';
import { setEntry } from '../set-entry.ts';
import { MAX_SHORT_TEXT } from '../text.ts';

// Keys recur, and one that the engine has seen is far quicker to set. A hit is compared byte for byte.
const recentKeys = /* @__PURE__ */ Array.from({ length: 1024 }, () => '');

export function exactDate(milliseconds: number): Date {
  const date = new Date(milliseconds);
  if (date.getTime() === milliseconds) return date;
  throw unsupported('a time that a Date cannot hold', 'Have the sender round it to milliseconds.');
}

export function numberIfSafe(value: bigint): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : value;
}

export function setField(fields: Record<string, unknown>, key: string, value: unknown): void {
  if (Object.hasOwn(fields, key)) throw malformed('A key appears twice');
  setEntry(fields, key, value);
}

/** Builds the value of one message, whose bytes say what they are. */
export abstract class Reader extends Cursor {
  private readonly maxDepth: number;

  constructor(bytes: Uint8Array, maxDepth: number) {
    super(bytes);
    this.maxDepth = maxDepth;
  }

  protected abstract item(depth: number): unknown;

  read(): unknown {
    const value = this.item(0);
    this.finish();
    return value;
  }

  /** Begins a container that needs at least `length` more bytes. */
  protected enter(depth: number, length: number): void {
    if (depth >= this.maxDepth) throw tooDeep();
    if (length > this.end - this.position) throw truncated();
  }

  protected keyText(length: number): string {
    if (length === 0 || length > MAX_SHORT_TEXT) return this.text(length);
    const { bytes } = this;
    const start = this.take(length);
    const hash = bytes[start] * 961 + bytes[start + (length >> 1)] * 131 + bytes[start + length - 1] * 7;
    const slot = (hash + length * 37) & 1023;
    const recent = recentKeys[slot];
    if (recent.length === length) {
      let index = 0;
      while (index < length && recent.charCodeAt(index) === bytes[start + index]) index++;
      if (index === length) return recent;
    }
    this.position = start;
    const key = this.text(length);
    if (key.length === length) recentKeys[slot] = key;
    return key;
  }
}

/** The count of a container that runs until a mark. */
export const INDEFINITE = -1;

/** The arrays and maps that MessagePack and CBOR have in common. */
export abstract class ItemReader extends Reader {
  protected abstract key(depth: number): unknown;

  protected hasMore(index: number, count: number): boolean {
    if (count !== INDEFINITE) return index < count;
    if (this.byte() === 0xff) return false;
    this.position--;
    return true;
  }

  protected array(count: number, depth: number, items: unknown[] = []): unknown[] {
    this.enter(depth, count);
    try {
      while (this.hasMore(items.length, count)) items.push(this.item(depth + 1));
    } catch (error) {
      throw within(error, items.length);
    }
    return items;
  }

  /** An object, or a Map if any key is not text. */
  protected map(count: number, depth: number, fields: Record<string, unknown> = {}): object {
    this.enter(depth, count * 2);
    // One bit for each sort of key so far. A key with a new bit cannot be a repeat, which saves a look-up.
    let sorts = 0;
    for (let index = 0; this.hasMore(index, count); index++) {
      const key = this.key(depth + 1);
      if (typeof key !== 'string') {
        const map = new Map<unknown, unknown>(Object.entries(fields));
        this.entry(map, key, depth);
        return this.entries(map, count, depth);
      }
      try {
        const value = this.item(depth + 1);
        const sort = key === '' ? 1 : 1 << (key.charCodeAt(0) + key.length * 5);
        if (sorts & sort || key === '__proto__') setField(fields, key, value);
        else fields[key] = value;
        sorts |= sort;
      } catch (error) {
        throw within(error, key);
      }
    }
    return fields;
  }

  protected entries(map: Map<unknown, unknown>, count: number, depth: number): object {
    while (this.hasMore(map.size, count)) this.entry(map, this.key(depth + 1), depth);
    return map;
  }

  private entry(map: Map<unknown, unknown>, key: unknown, depth: number): void {
    try {
      if (map.has(key)) throw malformed('A key appears twice');
      map.set(key, this.item(depth + 1));
    } catch (error) {
      throw within(error, typeof key === 'string' ? key : map.size);
    }
  }
}
