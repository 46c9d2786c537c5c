// Prints a server's round-trip time each second, through outages, until Ctrl-C: node monitor.mjs [URL]
import { setTimeout as sleep } from 'node:timers/promises';
import { reconnecting } from 'framewire';

const url = process.argv[2] ?? 'ws://127.0.0.1:8080';
const stop = new AbortController();
process.once('SIGINT', () => stop.abort());

const sockets = reconnecting(url, {
  heartbeat: true,
  // Nothing here reads messages, and a full inbox would otherwise hold back the Pongs too.
  overflow: 'drop-oldest',
  signal: stop.signal,
  onAttemptFailed: ({ error }) => console.log(`cannot connect: ${error}`),
});

try {
  for await (const ws of sockets) {
    while (ws.state === 'open') {
      const ping = await ws.ping({ timeoutMs: 2_000 });
      if (ping.pongReceived) console.log(`${ping.rttMs.toFixed(2)} ms, p99 ${ws.rtt.p99Ms.toFixed(2)} ms`);
      else console.log(`no Pong: ${ping.reason}`);
      await sleep(1_000, undefined, { signal: stop.signal });
    }
    console.log(`closed with ${(await ws.closed).code}`);
  }
} catch (error) {
  if (!stop.signal.aborted) throw error;
}
