import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { connected, expectNothingLeft, FAULT_KINDS, pass, until, useFakeClock } from './network.ts';

useFakeClock();

const ACTIONS = {
  send: ({ channel }) => channel.send(new Uint8Array(200)),
  sendError: ({ channel }) => channel.sendError(1),
  ping: ({ channel }) => channel.ping(),
  close: ({ channel }) => channel.close(),
  abort: ({ channel }) => channel.abort(),
  cut: ({ network }) => network.link.client.abort(),
  cutAtServer: ({ network }) => network.link.server.abort(),
  vanish: ({ network }) => network.link.client.vanish(),
  toggleReachable({ network }) {
    network.reachable = !network.reachable;
  },
  restart({ network }) {
    const stopping = network.table.close();
    network.restartServer();
    return stopping;
  },
};

const step = fc.record({
  side: fc.constantFrom('client', 'server'),
  // Cuts are the likeliest, since all else is most at risk just after one.
  action: fc.constantFrom('cut', 'cut', 'cutAtServer', ...Object.keys(ACTIONS)),
  // With an event, the action is taken inside a listener. The first new link comes at 75 ms, and opens in 10.
  event: fc.option(fc.constantFrom('message', 'error', 'disconnect', 'reconnect', 'close'), { freq: 2 }),
  afterMs: fc.constantFrom(0, 1, 5, 10, 75, 80, 85, 90, 3000, 130_000),
});
const fault = fc.record({
  from: fc.constantFrom('client', 'server'),
  kind: fc.constantFrom(...FAULT_KINDS),
  atByte: fc.nat(400),
});

const later = (value) => new Promise((resolve) => setTimeout(resolve, 7, value));

/** With `isSlow`, the token and the cipher take time, so that an opening can be overtaken while it waits. */
async function play(steps, faults, isSlow) {
  const { network, ...sides } = await connected({
    both: { windowBytes: 300, cipher: isSlow ? () => later({ seal: later, open: later }) : undefined },
    client: { auth: isSlow ? { token: () => later('token') } : undefined },
    faults: [undefined, ...faults],
  });
  const { client } = sides;
  const events = [];
  for (const event of ['disconnect', 'reconnect', 'close']) client.on(event, () => events.push(event[0]));
  const calls = [];
  for (const { side, action, event, afterMs } of steps) {
    const channel = sides[side];
    const act = () => calls.push(Promise.allSettled([ACTIONS[action]({ network, channel })]));
    if (event) channel.once(event, act);
    else act();
    await pass(afterMs);
    // Two loops that reconnect would each have a link.
    expect(network.links.filter((link) => !link.client.ended).length).toBeLessThan(2);
  }
  await until(client.close());
  const linksAtClose = network.links.length;
  await expectNothingLeft(network);
  await until(Promise.all([...calls, ...network.accepted.map(({ closed }) => closed)]));
  expect(network.links).toHaveLength(linksAtClose);
  expect(events.join('')).toMatch(/^(dr)*d?c$/);
  expect(vi.getTimerCount()).toBe(0);
}

test('whatever is called, at any moment or inside any listener, all settles and nothing is left', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(step, { maxLength: 12, size: 'max' }),
      fc.array(fault, { maxLength: 3 }),
      fc.boolean(),
      play,
    ),
    { seed: 8, numRuns: 400 },
  );
});
