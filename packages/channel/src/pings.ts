import {
  MAX_PENDING_PINGS,
  type PingResult,
  RttStatistics,
  tooManyPingsError,
  watchSignal,
} from '@framewire/core';
import { nextTurn } from './next-turn.ts';

// A page cannot tell, so there `busyMs` is 0.
function idleMs(): number {
  return (performance as { nodeTiming?: { idleTime: number } }).nodeTiming?.idleTime ?? performance.now();
}

/**
 * A channel's pings, over all its links. Unlike a WebSocket's they are numbered, never queued, and each
 * answered, so none is superseded or paused.
 */
export class Pings extends RttStatistics {
  readonly #waiting = new Map<string, (failure?: 'timeout' | 'closed') => void>();
  #sent = 0;

  send(write: (id: string) => void, timeoutMs: number, signal: AbortSignal | undefined): Promise<PingResult> {
    return new Promise((resolve, reject) => {
      if (this.#waiting.size >= MAX_PENDING_PINGS) throw tooManyPingsError();
      const id = String(this.#sent++);
      const forget = (): void => {
        this.#waiting.delete(id);
        clearTimeout(timer);
        unwatch();
      };
      // A blocked event loop runs timers before input, and the Pong may be waiting there.
      const timer = setTimeout(() => nextTurn(() => this.#waiting.get(id)?.('timeout')), timeoutMs);
      const unwatch = watchSignal(signal, (reason) => {
        forget();
        reject(reason);
      });
      const idleAtStartMs = idleMs();
      const startMs = performance.now();
      this.#waiting.set(id, (reason) => {
        const rttMs = performance.now() - startMs;
        const busyMs = Math.max(0, rttMs - idleMs() + idleAtStartMs);
        forget();
        if (reason === 'timeout') this.lost++;
        if (!reason) this.record(rttMs);
        resolve(
          reason ? { pongReceived: false, reason } : { pongReceived: true, rttMs, queuedMs: 0, busyMs },
        );
      });
      write(id);
    });
  }

  /** Takes a Pong. */
  receive(id: string): void {
    this.#waiting.get(id)?.();
  }

  /** Ends all that wait, since their link has ended. */
  close(): void {
    for (const settle of this.#waiting.values()) settle('closed');
  }
}
