import { MAX_TIMER_MS, watchSignal } from '@framewire/core';
import { DEFAULT_LEASE_MS, type Delivery, type MessageFields, type QueueSettings } from '../backend.ts';
import type { DeadLetter } from '../types.ts';
import { type Ranked, ReadyList } from './ready-list.ts';
import { loadPayloads, type Span } from './slabs.ts';

/** What is the same of one message in every group. */
export type Stored = Omit<MessageFields, 'attempt' | 'payload'> & Span;

type Timer = ReturnType<typeof setTimeout>;

/** One group's copy of a message. */
interface Entry extends Ranked, Stored {
  attempts: number;
  /** Set while a consumer holds it. */
  holder: Receipt | undefined;
  /** Set while it is delayed. */
  delay: Timer | undefined;
  /** Its time to live, and whether that has run out while it was held. */
  expiry: Timer | 'due' | undefined;
}

/** The messages of one `take` share a timer. */
interface Lease {
  held: number;
  timer: Timer;
}

export interface Receipt {
  readonly group: Group;
  readonly entry: Entry;
  readonly lease: Lease;
}

interface Waiter {
  max: number;
  finish(deliveries: Delivery<Receipt>[]): void;
}

export interface GroupOwner {
  readonly settings: QueueSettings;
  bury(message: Stored, reason: DeadLetter['reason'], group: string): void;
}

export function isHeld(receipt: Receipt): boolean {
  return receipt.entry.holder === receipt;
}

/** One group's messages: ready, delayed or held. */
export class Group {
  /** Messages that are not acked or dead. */
  length = 0;
  subscriptions = 0;
  exclusive = false;
  readonly #name: string;
  readonly #owner: GroupOwner;
  readonly #ready = new ReadyList<Entry>();
  readonly #waiters = new Set<Waiter>();
  readonly #timers = new Set<Timer>();
  #sequence = 0;

  constructor(name: string, owner: GroupOwner) {
    this.#name = name;
    this.#owner = owner;
  }

  get hasWaiters(): boolean {
    return this.#waiters.size > 0;
  }

  /** Call `serve` after the last of a batch. */
  add(message: Stored, delayMs: number, ttlMs: number | undefined): void {
    const entry: Entry = {
      id: message.id,
      slab: message.slab,
      offset: message.offset,
      length: message.length,
      correlationId: message.correlationId,
      timestamp: message.timestamp,
      headers: message.headers,
      priority: message.priority,
      deadLetter: message.deadLetter,
      sequence: this.#sequence++,
      removed: false,
      attempts: 0,
      holder: undefined,
      delay: undefined,
      expiry: undefined,
    };
    this.length++;
    if (ttlMs) entry.expiry = this.#after(ttlMs, () => this.#expire(entry));
    if (delayMs > 0) this.#delay(entry, delayMs);
    else this.#ready.addNew(entry);
  }

  serve(): void {
    for (const waiter of this.#waiters) {
      const deliveries = this.#takeNow(waiter.max);
      if (deliveries.length === 0) return;
      waiter.finish(deliveries);
    }
  }

  take(max: number, timeoutMs: number | undefined, signal: AbortSignal): Promise<Delivery<Receipt>[]> {
    const atHand = this.#takeNow(max);
    if (atHand.length > 0 || timeoutMs === 0) return Promise.resolve(atHand);
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        this.#waiters.delete(waiter);
        clearInterval(timer);
        unwatch();
      };
      const waiter: Waiter = {
        max,
        finish(deliveries) {
          leave();
          resolve(deliveries);
        },
      };
      // The only timer that keeps the process alive, since a delayed or leased message may be what is awaited.
      const timer = setInterval(
        () => timeoutMs !== undefined && waiter.finish([]),
        timeoutMs ?? MAX_TIMER_MS,
      );
      const unwatch = watchSignal(signal, (reason) => {
        leave();
        reject(reason);
      });
      this.#waiters.add(waiter);
    });
  }

  /** The receipt must be held. */
  ack(receipt: Receipt): void {
    this.#letGo(receipt);
    this.#discard(receipt.entry);
  }

  /** The receipt must be held. Call `serve` afterwards. */
  giveBack(receipt: Receipt, delayMs: number): void {
    const { entry } = receipt;
    this.#letGo(receipt);
    if (entry.attempts >= (this.#owner.settings.maxAttempts ?? Number.POSITIVE_INFINITY))
      this.#kill(entry, 'max-attempts');
    else if (entry.expiry === 'due') this.#kill(entry, 'expired');
    else if (delayMs > 0) this.#delay(entry, delayMs);
    else this.#ready.addReturned(entry);
  }

  close(): void {
    for (const timer of this.#timers) this.#cancel(timer);
  }

  #takeNow(max: number): Delivery<Receipt>[] {
    const entries: Entry[] = [];
    for (let entry = this.#ready.take(); entry; entry = entries.length < max ? this.#ready.take() : undefined)
      entries.push(entry);
    if (entries.length === 0) return [];
    const receipts = this.#owner.settings.atMostOnce ? undefined : this.#lease(entries);
    // Copies, so that a consumer cannot change what another group, or a later attempt, is given.
    const payloads = loadPayloads(entries);
    return entries.map((entry, index) => {
      const { id, correlationId, timestamp, headers, priority, deadLetter } = entry;
      if (!receipts) this.#discard(entry);
      return {
        id,
        payload: payloads[index],
        correlationId,
        timestamp,
        headers,
        priority,
        attempt: ++entry.attempts,
        deadLetter,
        receipt: receipts?.[index],
      };
    });
  }

  #lease(entries: readonly Entry[]): Receipt[] {
    const timer = this.#after(this.#owner.settings.leaseMs ?? DEFAULT_LEASE_MS, () => {
      for (const receipt of receipts) if (isHeld(receipt)) this.giveBack(receipt, 0);
      this.serve();
    });
    const lease = { held: entries.length, timer };
    const receipts = entries.map((entry) => {
      entry.holder = { group: this, entry, lease };
      return entry.holder;
    });
    return receipts;
  }

  #letGo({ entry, lease }: Receipt): void {
    entry.holder = undefined;
    if (--lease.held === 0) this.#cancel(lease.timer);
  }

  #delay(entry: Entry, delayMs: number): void {
    entry.delay = this.#after(delayMs, () => {
      entry.delay = undefined;
      this.#ready.addReturned(entry);
      this.serve();
    });
  }

  #expire(entry: Entry): void {
    entry.expiry = 'due';
    // A consumer that has it may still finish.
    if (entry.holder) return;
    if (entry.delay) this.#cancel(entry.delay);
    else this.#ready.remove(entry);
    this.#kill(entry, 'expired');
  }

  #kill(entry: Entry, reason: DeadLetter['reason']): void {
    this.#discard(entry);
    this.#owner.bury(entry, reason, this.#name);
  }

  #discard({ expiry }: Entry): void {
    this.length--;
    if (expiry && expiry !== 'due') this.#cancel(expiry);
  }

  #after(delayMs: number, action: () => void): Timer {
    const timer = setTimeout(() => {
      this.#timers.delete(timer);
      action();
    }, delayMs);
    // A browser's timers are numbers.
    timer.unref?.();
    this.#timers.add(timer);
    return timer;
  }

  #cancel(timer: Timer): void {
    clearTimeout(timer);
    this.#timers.delete(timer);
  }
}
