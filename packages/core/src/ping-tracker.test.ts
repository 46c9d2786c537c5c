import { expect, it, onTestFinished } from 'vitest';
import { PingTracker } from './ping-tracker.ts';

const LONG_MS = 600_000;

function trackerWith(overrides = {}) {
  const tracker = new PingTracker({
    writePing: (ping) => ping.onWrite(),
    pausedSince: () => false,
    onPingResult() {},
    ...overrides,
  });
  onTestFinished(() => tracker.close());
  return tracker;
}

it('takes no Pong for a Ping that has not left', () => {
  const tracker = trackerWith({ writePing() {} });
  tracker.ping(Uint8Array.of(1), LONG_MS);
  tracker.onPong(Uint8Array.of(1));
  expect(tracker.statistics.summary().count).toBe(0);
});

it('settles a ping whose own write ends the connection', async () => {
  const tracker = trackerWith({ writePing: () => tracker.close() });
  expect(await tracker.ping(undefined, LONG_MS)).toEqual({ pongReceived: false, reason: 'closed' });
});

it('reports each ping once when hearing of one closes the connection', () => {
  const reasons = [];
  const tracker = trackerWith({
    onPingResult({ reason }) {
      reasons.push(reason);
      tracker.close();
    },
  });
  for (const byte of [1, 2, 3]) tracker.ping(Uint8Array.of(byte), LONG_MS);
  tracker.onPong(Uint8Array.of(3));
  expect(reasons).toEqual(['superseded', 'closed', 'closed']);
});

it('makes unique payloads, and limits how many pings wait', () => {
  const payloads = new Set();
  const tracker = trackerWith({ writePing: ({ payload }) => payloads.add(payload.join()) });
  for (let index = 0; index < 16_384; index++) tracker.ping(undefined, LONG_MS);
  expect(payloads.size).toBe(16_384);
  expect(() => tracker.ping(undefined, LONG_MS)).toThrow('already waiting');
});
