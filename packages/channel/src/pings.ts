import {
  busyMs,
  deferred,
  MAX_PENDING_PINGS,
  nextTurn,
  type PingResult,
  RttStatistics,
  tooManyPingsError,
  unlessAborted,
} from '@framewire/core';

type End = number | 'timeout' | 'closed';

/**
 * A channel's pings, over all its links. Unlike a WebSocket's they are numbered, never queued, and each
 * answered, so none is superseded or paused.
 */
export class Pings extends RttStatistics {
  /** Each is told the time of its Pong, or why it has none. */
  readonly #waiting = new Map<string, (end: End) => void>();
  #sent = 0;

  async send(
    write: (id: string) => void,
    timeoutMs: number,
    signal: AbortSignal | undefined,
  ): Promise<PingResult> {
    if (this.#waiting.size >= MAX_PENDING_PINGS) throw tooManyPingsError();
    const id = String(this.#sent++);
    const { promise, resolve } = deferred<End>();
    // A blocked event loop runs timers before input, and the Pong may be waiting there.
    const timer = setTimeout(() => nextTurn(() => resolve('timeout')), timeoutMs);
    const busyBeforeMs = busyMs();
    const startMs = performance.now();
    this.#waiting.set(id, resolve);
    try {
      write(id);
      const end = await unlessAborted(promise, signal);
      if (end === 'timeout') this.lost++;
      if (typeof end === 'string') return { pongReceived: false, reason: end };
      const rttMs = end - startMs;
      this.record(rttMs);
      return { pongReceived: true, rttMs, queuedMs: 0, busyMs: Math.min(rttMs, busyMs() - busyBeforeMs) };
    } finally {
      clearTimeout(timer);
      this.#waiting.delete(id);
    }
  }

  /** Takes a Pong. */
  receive(id: string): void {
    this.#waiting.get(id)?.(performance.now());
  }

  /** Ends all that wait, since their link has ended. */
  close(): void {
    for (const settle of this.#waiting.values()) settle('closed');
  }
}
