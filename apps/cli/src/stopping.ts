import { setTimeout as sleep } from 'node:timers/promises';
import { Exit } from './failure.ts';

// Under npx one Ctrl-C comes twice, from the terminal and again from npm.
const SAME_INTERRUPT_MS = 500;

const interruption = new AbortController();
let interruptedAtMs = 0;

/** Fires at the first Ctrl-C or SIGTERM, once `catchInterrupts` has been called. */
export const interrupted: AbortSignal = interruption.signal;

/** The first interrupt asks the command to finish. A later one does not wait for it. */
export function interrupt(): void {
  if (!interrupted.aborted) {
    interruptedAtMs = performance.now();
    interruption.abort();
  } else if (performance.now() - interruptedAtMs > SAME_INTERRUPT_MS) process.exit(Exit.Interrupted);
}

export function catchInterrupts(): void {
  process.on('SIGINT', interrupt).on('SIGTERM', interrupt);
}

/** A controller that also fires when any of these signals does. */
export function stopOn(...signals: AbortSignal[]): AbortController {
  const controller = new AbortController();
  for (const signal of signals) void fired(signal).then(() => controller.abort());
  return controller;
}

export function fired(signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal.aborted) resolve();
    else signal.addEventListener('abort', () => resolve(), { once: true });
  });
}

/** Waits for this long, or until the signal fires. */
export function pause(ms: number, signal: AbortSignal): Promise<void> {
  return sleep(ms, undefined, { signal }).catch(() => {});
}
