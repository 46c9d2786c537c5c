import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { stalledPair } from '../sending/support.ts';
import { frame, OP } from '../support/raw-frames.ts';
import { scriptedPair } from '../support/scripted-server.ts';
import { elapse, fakeTimeouts, until, watch } from '../support/waiting.ts';

const answer = async (peer) => peer.write(frame(OP.pong, (await peer.nextOf(OP.ping)).payload));
const missed = (reason) => ({ pongReceived: false, reason });

function blockEventLoop(ms) {
  for (const end = performance.now() + ms; performance.now() < end; );
}

describe('ping', () => {
  it('times its Pong, and adds it to rtt', async () => {
    const { ws, peer } = await scriptedPair();
    expect(ws.rtt).toMatchObject({ count: 0, lost: 0, lastMs: Number.NaN });
    const startedAtMs = performance.now();
    const [{ rttMs, queuedMs }] = await Promise.all([ws.ping(), sleep(30).then(() => answer(peer))]);
    expect(rttMs).toBeGreaterThan(20);
    expect(rttMs + queuedMs).toBeLessThan(performance.now() - startedAtMs);
    expect(ws.rtt).toMatchObject({ count: 1, lost: 0, lastMs: rttMs, minMs: rttMs, p99Ms: rttMs });
  });

  it('reports the wait before the write as queuedMs, apart from rttMs', async () => {
    const { ws, peer } = await stalledPair({ pingTimeoutMs: 60_000 });
    const ping = ws.ping();
    await sleep(30);
    const resumedAtMs = performance.now();
    peer.socket.resume();
    await answer(peer);
    const { queuedMs, rttMs } = await ping;
    expect(queuedMs).toBeGreaterThan(20);
    expect(rttMs).toBeLessThan(performance.now() - resumedAtMs);
  });

  it('reads before judging when the event loop was blocked past the timeout, and reports busyMs', async () => {
    const { ws, peer } = await scriptedPair();
    const ping = ws.ping({ payload: 'p', timeoutMs: 10 });
    peer.write(frame(OP.pong, 'p'));
    blockEventLoop(50);
    const { rttMs, busyMs } = await ping;
    expect(busyMs).toBeGreaterThan(49);
    expect(busyMs).toBeLessThanOrEqual(rttMs);
  });

  it.each([
    ['Bun', 1],
    ['Deno', undefined],
  ])('reports a busyMs of 0 where idle time is not measured, as in %s', async (_, idleTime) => {
    const { ws, peer } = await scriptedPair();
    onTestFinished(() => void vi.restoreAllMocks());
    vi.spyOn(performance, 'nodeTiming', 'get').mockReturnValue({ idleTime });
    vi.spyOn(performance, 'eventLoopUtilization').mockReturnValue({ idle: 0, active: 0, utilization: 0 });
    const [ping] = await Promise.all([ws.ping(), answer(peer)]);
    expect(ping).toMatchObject({ pongReceived: true, busyMs: 0 });
  });

  it('takes one sample from three pings, an unsolicited Pong and an answer to the third', async () => {
    const { ws, peer } = await scriptedPair();
    const pings = [ws.ping(), ws.ping(), ws.ping()];
    await peer.next();
    await peer.next();
    peer.write(frame(OP.pong, 'unasked'));
    await answer(peer);
    expect(await Promise.all(pings)).toMatchObject([
      missed('superseded'),
      missed('superseded'),
      { pongReceived: true },
    ]);
    expect(ws.rtt).toMatchObject({ count: 1, lost: 0 });
  });

  it('matches equal payloads oldest first, from a copy', async () => {
    const { ws, peer } = await scriptedPair();
    const payload = Buffer.from('same');
    const [first, second] = [ws.ping({ payload }), ws.ping({ payload })];
    const seen = watch(second);
    payload.fill(0);
    await answer(peer);
    expect((await first).pongReceived).toBe(true);
    expect(seen.settled).toBe(false);
    await answer(peer);
    expect((await second).pongReceived).toBe(true);
  });

  it('is lost after 10 seconds, and a late Pong is no sample', async () => {
    fakeTimeouts();
    const { ws, peer } = await scriptedPair();
    const ping = ws.ping();
    await elapse(9_999);
    expect(ws.rtt.lost).toBe(0);
    await elapse(1);
    expect(await ping).toEqual(missed('timeout'));
    await answer(peer);
    await until(() => ws.stats.bytesReceived > 0);
    expect(ws.rtt).toMatchObject({ count: 0, lost: 1 });
  });

  it('does not blame the peer while the inbox is full', async () => {
    const { ws, peer } = await scriptedPair({ maxUnreadBytes: 1 });
    ws.messages();
    peer.write(frame(OP.text, 'a'), frame(OP.text, 'b'));
    await until(() => ws.stats.unreadBytes > 0);
    expect(await ws.ping({ timeoutMs: 1 })).toEqual(missed('paused'));
    expect(ws.rtt.lost).toBe(0);
  });

  it("rejects with its signal's reason or a bad argument, and leaves no timer", async () => {
    fakeTimeouts();
    const { ws } = await scriptedPair();
    const stop = new AbortController();
    const ping = ws.ping({ signal: stop.signal });
    stop.abort('enough');
    await expect(ping).rejects.toBe('enough');
    for (const options of [{ payload: 'x'.repeat(126) }, { timeoutMs: 0 }, { timeout: 1 }]) {
      await expect(ws.ping(options)).rejects.toMatchObject({ name: 'UsageError' });
    }
    expect(vi.getTimerCount()).toBe(0);
  });
});

it("refuses a listener for ws's 'pong' or 'open', but not the one that events.once adds for 'error'", async () => {
  const { ws } = await scriptedPair();
  expect(() => ws.on('pong', () => {})).toThrow(/no 'pong' event.*Await ping/s);
  expect(() => ws.once('open', () => {})).toThrow("no 'open' event");
  expect(ws.on('error', () => {}).listenerCount('error')).toBe(1);
});
