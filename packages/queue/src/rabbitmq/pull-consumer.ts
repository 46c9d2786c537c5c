import { waitToRetry } from '@framewire/core';
import type { Consumer, Delivery } from '../backend.ts';
import { type GroupSource, throwUnlessDisconnected } from './group-source.ts';
import type { Holder, Receipt } from './holder.ts';
import { deliveryOf } from './properties.ts';

// How late a waiting `consume` may be, against how much an idle one asks of RabbitMQ.
const FIRST_POLL_MS = 2;
const LONGEST_POLL_MS = 100;

/** Asks for each message. Whatever RabbitMQ sent unasked would have to go back, at the cost of an attempt. */
export class PullConsumer implements Consumer<Receipt> {
  readonly #source: GroupSource;
  readonly #atMostOnce: boolean;
  #holder: Holder | undefined;

  constructor(source: GroupSource, atMostOnce: boolean) {
    this.#source = source;
    this.#atMostOnce = atMostOnce;
  }

  async take(max: number, timeoutMs: number | undefined, signal: AbortSignal): Promise<Delivery<Receipt>[]> {
    const deadlineMs = performance.now() + (timeoutMs ?? Number.POSITIVE_INFINITY);
    const deliveries: Delivery<Receipt>[] = [];
    for (let polls = 0; ; polls++) {
      const holder = await this.#openHolder(deadlineMs, signal);
      const { lane, queueName } = holder;
      try {
        // A get is written to the queue's log even if it finds nothing, and a count is not.
        const mayHaveSome = polls === 0 || (await lane.channel.checkQueue(queueName)).messageCount > 0;
        while (mayHaveSome && deliveries.length < max && !signal.aborted) {
          const message = await lane.channel.get(queueName, { noAck: this.#atMostOnce });
          if (!message) break;
          deliveries.push(deliveryOf(message, this.#atMostOnce ? undefined : holder.hold(message)));
        }
      } catch (error) {
        if (!this.#atMostOnce) deliveries.length = 0;
        if (deliveries.length === 0) throwUnlessDisconnected(this.#source, holder, error);
      }
      // What has been taken is handed over, even if the signal fired while it was on its way.
      if (deliveries.length > 0) return deliveries;
      signal.throwIfAborted();
      const leftMs = deadlineMs - performance.now();
      if (leftMs <= 0 && lane.isOpen) return deliveries;
      const pauseMs = Math.min(FIRST_POLL_MS * 2 ** polls, LONGEST_POLL_MS, leftMs);
      await waitToRetry(pauseMs, pauseMs, signal);
    }
  }

  async close(): Promise<void> {
    await this.#holder?.close();
  }

  // Calls that overlap share one channel, and each keeps its own deadline and signal.
  async #openHolder(deadlineMs: number, signal: AbortSignal): Promise<Holder> {
    if (this.#holder?.lane.isOpen) return this.#holder;
    const holder = await this.#source.openHolder(deadlineMs, signal);
    if (this.#holder?.lane.isOpen) holder.close();
    else this.#holder = holder;
    return this.#holder;
  }
}
