import { Fault } from '../fault.ts';
import type { AvroType } from './avsc-types.ts';

/** Whether a type's values take no bytes, so that the input's length does not bound their number. */
export function isZeroWidth(type: AvroType, outer: readonly AvroType[] = []): boolean {
  if (!type.fields) return type.typeName === 'null' || type.size === 0;
  return !outer.includes(type) && type.fields.every((field) => isZeroWidth(field.type, [...outer, type]));
}

/** The bytes that a value is sure to take, but for its fields, items, branch or content. */
export function ownBytes(type: AvroType): number {
  if (type.fields || type.typeName === 'null') return 0;
  if (type.typeName === 'fixed') return type.size;
  return { float: 4, double: 8 }[type.typeName] ?? 1;
}

/** Counts the zero-width items of one message, over all its arrays. */
export class EmptyItems {
  readonly #max: number;
  #count = 0;

  constructor(max: number) {
    this.#max = max;
  }

  reset(): void {
    this.#count = 0;
  }

  add(count: number): void {
    this.#count += count;
    if (this.#count <= this.#max) return;
    throw new Fault('FW_CODEC_TOO_LARGE', `More than maxEmptyItems (${this.#max}) items take no bytes`);
  }
}

export interface AvroRules {
  bigLongs: boolean;
  roundFloats: boolean;
  emptyItems: EmptyItems;
}
