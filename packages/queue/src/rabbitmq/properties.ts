import type { Message, Options } from 'amqplib';
import type { Delivery, Publish } from '../backend.ts';
import { NO_HEADERS } from '../options.ts';
import type { DeadLetter } from '../types.ts';

// The caller's headers travel as JSON in one of ours, since RabbitMQ acts on names such as CC and x-death.
const HEADERS = 'fw-headers';
// AMQP's own timestamp is in seconds.
const TIMESTAMP = 'fw-ms';

export function propertiesOf({ id, correlationId, timestamp, headers, ttlMs }: Publish): Options.Publish {
  return {
    persistent: true,
    mandatory: true,
    messageId: id,
    correlationId,
    expiration: ttlMs && Math.ceil(ttlMs),
    headers:
      headers === NO_HEADERS
        ? { [TIMESTAMP]: timestamp }
        : { [TIMESTAMP]: timestamp, [HEADERS]: JSON.stringify(headers) },
  };
}

// Another AMQP client may have published the message, and it must not stop the queue.
function parseHeaders(json: unknown): Publish['headers'] {
  if (typeof json !== 'string') return NO_HEADERS;
  try {
    const entries = Object.entries<string>(JSON.parse(json));
    if (entries.every(([, value]) => typeof value === 'string'))
      return Object.freeze(Object.fromEntries(entries));
  } catch {}
  return Object.freeze({ [HEADERS]: json });
}

function numberOrZero(header: unknown): number {
  return Number.isFinite(header) ? (header as number) : 0;
}

function deadLetterOf(death: { queue?: unknown; reason?: unknown } | undefined): DeadLetter | undefined {
  if (typeof death?.queue !== 'string') return undefined;
  const [, queue, group] = death.queue.split(':');
  if (!group) return undefined;
  return Object.freeze({ reason: death.reason === 'expired' ? 'expired' : 'max-attempts', queue, group });
}

export function deliveryOf<Receipt>(
  { content, properties }: Message,
  receipt: Receipt | undefined,
): Delivery<Receipt> {
  const { headers = {} } = properties;
  return {
    id: properties.messageId ?? '',
    // A copy, since the driver's is a view of all that the socket read with it.
    payload: new Uint8Array(content),
    correlationId: properties.correlationId,
    timestamp: numberOrZero(headers[TIMESTAMP]) || (properties.timestamp ?? 0) * 1000,
    headers: parseHeaders(headers[HEADERS]),
    priority: 0,
    attempt: numberOrZero(headers['x-delivery-count']) + 1,
    deadLetter: deadLetterOf(headers['x-death']?.[0]),
    receipt,
  };
}
