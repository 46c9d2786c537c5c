import { MAX_PENDING_PINGS } from '@framewire/core';
import { describe, expect, test, vi } from 'vitest';
import { keepAlive as watch } from '../src/keep-alive.ts';
import { Pings } from '../src/pings.ts';
import { connected, expectNothingLeft, numbered, pass, record, until, useFakeClock } from './network.ts';

useFakeClock();

test('either side times a round trip, and rtt spans links', async () => {
  const { network, client, server } = await connected({ latencyMs: 20 });
  expect(await until(server.ping())).toMatchObject({ pongReceived: true, rttMs: 40 });
  await until(client.ping());
  network.link.client.abort();
  await pass(1000);
  await until(client.ping());
  expect(client.rtt).toMatchObject({ count: 2, lost: 0, meanMs: 40 });
});

test('pings pass windows that are full both ways', async () => {
  const { client, server } = await connected({ both: { windowBytes: 100 } });
  for (const channel of [client, server]) for (let n = 0; n < 3; n++) channel.send(numbered(n, 100));
  await pass(1000);
  for (const channel of [client, server]) {
    expect(await until(channel.ping())).toMatchObject({ pongReceived: true, rttMs: 10 });
    expect(channel.unconfirmed).toBe(2);
  }
});

test('an unanswered ping ends by its timeout, its signal or the end of the link', async () => {
  const { network, client } = await connected();
  network.link.client.vanish();
  expect(await until(client.ping({ timeoutMs: 50 }))).toEqual({ pongReceived: false, reason: 'timeout' });
  const stop = new AbortController();
  const [stopped, cut] = [client.ping({ signal: stop.signal }), client.ping()];
  stop.abort(new Error('enough'));
  await expect(stopped).rejects.toThrow('enough');
  network.link.client.abort();
  expect(await cut).toEqual({ pongReceived: false, reason: 'closed' });
  expect(await client.ping()).toEqual({ pongReceived: false, reason: 'closed' });
  expect(client.rtt.lost).toBe(1);
  client.abort();
  await expectNothingLeft(network);
});

test('an answered ping leaves no timer', async () => {
  const { client } = await connected();
  await until(client.ping());
  await until(client.close());
  await pass(100);
  expect(vi.getTimerCount()).toBe(0);
});

test('pings that wait are bounded', async () => {
  // The fake clock takes quadratic time over so many timers.
  vi.useRealTimers();
  const pings = new Pings();
  const send = () => pings.send(() => {}, 60_000, undefined);
  const waiting = Array.from({ length: MAX_PENDING_PINGS }, send);
  await expect(send()).rejects.toMatchObject({ code: 'FW_STATE_TOO_MANY_PINGS' });
  pings.close();
  expect(await waiting.at(-1)).toEqual({ pongReceived: false, reason: 'closed' });
});

test('an idle link is kept, and a dead one is found and replaced', async () => {
  const { network, client, server } = await connected();
  const causes = record(client, 'disconnect');
  await pass(600_000);
  expect(causes).toEqual([]);
  network.link.client.vanish();
  client.send('through');
  await pass(35_000);
  expect(causes).toMatchObject([{ code: 'FW_CHANNEL_SILENT' }]);
  expect((await server.receive()).data).toEqual(new TextEncoder().encode('through'));
});

describe('KeepAlive, when timers are late', () => {
  /** The test fires the timer itself, as seldom as a browser may. */
  function watched() {
    let onTimer = () => {};
    vi.stubGlobal('setInterval', (callback) => {
      onTimer = callback;
    });
    const [probe, onDead] = [vi.fn(), vi.fn()];
    const keepAlive = watch({ intervalMs: 15_000, timeoutMs: 10_000 }, probe, onDead);
    const fireAfter = (ms) => {
      // Only the wall clock moves, as in a sleep.
      vi.setSystemTime(Date.now() + ms);
      onTimer();
    };
    return { keepAlive, probe, onDead, fireAfter };
  }

  test('once a minute: a link that answers is kept, and one that stops is given up', () => {
    const { keepAlive, probe, onDead, fireAfter } = watched();
    probe.mockImplementation(() => {
      keepAlive.heard();
    });
    for (let minute = 0; minute < 60; minute++) fireAfter(60_000);
    expect(probe).toHaveBeenCalledTimes(60);
    expect(onDead).not.toHaveBeenCalled();
    probe.mockReset();
    for (let minute = 0; minute < 3; minute++) fireAfter(60_000);
    expect(onDead).toHaveBeenCalledOnce();
  });

  test('after ten minutes of sleep, it probes and gives the answer its whole time', () => {
    const { probe, onDead, fireAfter } = watched();
    fireAfter(600_000);
    expect(probe).toHaveBeenCalledOnce();
    for (let check = 0; check < 4; check++) fireAfter(2500);
    expect(onDead).not.toHaveBeenCalled();
    for (let check = 0; check < 2; check++) fireAfter(2500);
    expect(onDead).toHaveBeenCalledOnce();
  });

  test('an answer that waited out the sleep behind the timer still counts', () => {
    const { keepAlive, onDead, fireAfter } = watched();
    fireAfter(16_000);
    fireAfter(600_000);
    keepAlive.heard();
    fireAfter(2500);
    expect(onDead).not.toHaveBeenCalled();
  });

  test('it probes when the page is shown or the network is back, until it is stopped', () => {
    const page = Object.assign(new EventTarget(), { hidden: true });
    const window = new EventTarget();
    vi.stubGlobal('document', page);
    vi.stubGlobal('addEventListener', window.addEventListener.bind(window));
    vi.stubGlobal('removeEventListener', window.removeEventListener.bind(window));
    const { keepAlive, probe } = watched();
    const wake = () => {
      page.dispatchEvent(new Event('visibilitychange'));
      window.dispatchEvent(new Event('online'));
      return probe.mock.calls.length;
    };
    expect(wake()).toBe(1);
    page.hidden = false;
    expect(wake()).toBe(3);
    keepAlive.stop();
    expect(wake()).toBe(3);
  });
});
