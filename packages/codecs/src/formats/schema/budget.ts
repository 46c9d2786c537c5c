import { tooLarge } from '../fault.ts';

/**
 * Counts bytes that a value is sure to take, while it is checked. An object that is reached by very many
 * routes is written at each, and this stops it before the library tries.
 */
export class Budget {
  readonly #maxBytes: number;
  #left = 0;

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  /** Begins a value. `spare` is what will be counted but not written. */
  reset(spare = 0): void {
    this.#left = this.#maxBytes + spare;
  }

  spend(bytes: number): void {
    this.#left -= bytes;
    if (this.#left < 0) throw tooLarge(this.#maxBytes);
  }
}
