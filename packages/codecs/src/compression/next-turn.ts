import { nextTurn as inNextTurn } from '@framewire/core';

/** Lets I/O and rendering run. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => inNextTurn(resolve));
}

/** About a few milliseconds of work. */
export const BYTES_PER_TURN = 1024 * 1024;
