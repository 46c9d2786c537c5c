import { checkOptionNames } from '@framewire/core';
import type { Backend, Publish } from './backend.ts';
import { transactionEnded } from './errors.ts';
import { batchOption, checkedPublish, MESSAGE_OPTION_NAMES, nameOption } from './options.ts';
import type { QueueMessage, Transaction } from './types.ts';

/** Runs `collect`, and gives the messages that it wants acked and what it wants published. */
export async function collectTransaction(
  backend: Backend,
  collect: (transaction: Transaction) => unknown,
): Promise<{ messages: readonly QueueMessage[]; publishes: readonly Publish[] }> {
  const messages: QueueMessage[] = [];
  const publishes: Publish[] = [];
  let hasEnded = false;
  try {
    await collect({
      ack(message) {
        if (hasEnded) throw transactionEnded();
        messages.push(message);
      },
      publish(queue, payload, options = {}) {
        if (hasEnded) throw transactionEnded();
        checkOptionNames(options, MESSAGE_OPTION_NAMES);
        const publish = checkedPublish(backend, nameOption('queue', queue), payload, options, Date.now());
        // The caller may use its buffer again before the commit.
        publishes.push({ ...publish, payload: new Uint8Array(publish.payload) });
      },
    });
  } finally {
    hasEnded = true;
  }
  return {
    messages: batchOption("A transaction's acks", messages),
    publishes: batchOption("A transaction's publishes", publishes),
  };
}
