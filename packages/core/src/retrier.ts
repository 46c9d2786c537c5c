import { backoffDelayMs, waitToRetry } from './backoff.ts';
import { FramewireError, type HandshakeError } from './errors.ts';
import { unlessAborted } from './promises.ts';
import {
  type AttemptContext,
  isRetryable,
  type PerAttempt,
  type RetrySettings,
} from './reconnecting-options.ts';

/** The caller's function may never settle, so the signal ends the wait for it. */
export function valueFor<Value>(source: PerAttempt<Value>, context: AttemptContext): Promise<Value> {
  context.signal.throwIfAborted();
  return unlessAborted(
    typeof source === 'function' ? (source as (context: AttemptContext) => Value)(context) : source,
    context.signal,
  );
}

/** Paces the attempts of one loop that connects again and again, until its signal fires. */
export class Retrier {
  /** The latest, since an options function may change them. */
  settings: RetrySettings | undefined;
  readonly #signal: AbortSignal;
  #waitsSinceStable = 0;

  constructor(settings: RetrySettings | undefined, signal: AbortSignal) {
    this.settings = settings;
    this.#signal = signal;
  }

  /** Calls `connect` until it succeeds, or throws the error after which there is no retry. */
  async open<Opened>(connect: (context: AttemptContext) => Promise<Opened>): Promise<Opened> {
    const signal = this.#signal;
    for (let attempt = 1; ; attempt++) {
      try {
        return await connect({ attempt, signal });
      } catch (cause) {
        const error = cause as Error;
        signal.throwIfAborted();
        // With no options yet, retries could be neither reported nor stopped.
        if (!this.settings) throw error;
        const { maxAttempts, shouldRetry, onAttemptFailed } = this.settings;
        const willRetry =
          attempt < maxAttempts &&
          ((await unlessAborted(shouldRetry?.(error, attempt), signal)) ?? isRetryable(error));
        const floorMs = (error instanceof FramewireError && (error as HandshakeError).retryAfterMs) || 0;
        // Added to Retry-After, since a server gives the same one to all its clients.
        const delayMs = willRetry ? floorMs + this.#nextDelayMs() : undefined;
        await unlessAborted(onAttemptFailed?.({ attempt, error, delayMs }), signal);
        if (delayMs === undefined) throw error;
        await waitToRetry(delayMs, floorMs, signal);
      }
    }
  }

  /** The wait that follows a connection which lasted this long. */
  wait(uptimeMs: number): Promise<void> {
    if (uptimeMs >= (this.settings as RetrySettings).stableAfterMs) this.#waitsSinceStable = 0;
    return waitToRetry(this.#nextDelayMs(), 0, this.#signal);
  }

  #nextDelayMs(): number {
    return backoffDelayMs(this.settings as RetrySettings, this.#waitsSinceStable++);
  }
}
