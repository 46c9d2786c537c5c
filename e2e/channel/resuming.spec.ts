import { once } from 'node:events';
import { expect, resumption, test, text } from './fixtures.ts';

const MESSAGES = 100_000;
const CUTS = 100;
const BETWEEN_CUTS = MESSAGES / CUTS;

test('100,000 messages go each way through 100 cuts, once and in order', async ({ page, site, serve }) => {
  // A window of fewer messages than lie between two cuts keeps the page sending until the last.
  const server = await serve({ windowBytes: 32 * 1024 });
  const inPage = page.evaluate(async (total) => {
    const channel = await openChannel('/channel', { initialDelayMs: 1 });
    const seen = { read: 0, misplaced: 0, resumed: 0, cutWhileSending: 0 };
    channel.on('disconnect', () => (seen.cutWhileSending += Number(channel.unconfirmed > 0)));
    channel.on('reconnect', ({ resumed }) => (seen.resumed += Number(resumed)));
    const sending = (async () => {
      for (let number = 0; number < total; number++) await channel.send(`up ${number}`);
    })();
    for await (const message of channel) if (text(message) !== `down ${seen.read++}`) seen.misplaced++;
    await sending;
    return seen;
  }, MESSAGES);

  const channel = await server.first();
  const seen = { read: 0, misplaced: 0, cuts: 0, cutWhileSending: 0 };
  for await (const message of channel) {
    if (text(message) !== `up ${seen.read}`) seen.misplaced++;
    await channel.send(`down ${seen.read++}`);
    if (seen.read === MESSAGES) void channel.close();
    if (seen.read % BETWEEN_CUTS !== BETWEEN_CUTS / 2) continue;
    seen.cutWhileSending += Number(channel.unconfirmed > 0);
    seen.cuts += site.cut();
    await resumption(channel);
    // The answer shows that the page has the new link too, so that every cut ends a link in use.
    expect((await channel.ping()).pongReceived).toBe(true);
  }

  expect(seen).toEqual({ read: MESSAGES, misplaced: 0, cuts: CUTS, cutWhileSending: CUTS });
  const { cutWhileSending, ...seenInPage } = await inPage;
  expect(seenInPage).toEqual({ read: MESSAGES, misplaced: 0, resumed: CUTS });
  expect(cutWhileSending).toBeGreaterThan(0);
  expect(await channel.closed).toMatchObject({ code: 1000, unconfirmed: 0 });
});

test('what is sent while a proxy closes the link arrives on the next, with nothing in the console', async ({
  page,
  site,
  serve,
}) => {
  const server = await serve();
  const logged = [];
  page.on('console', (message) => logged.push(message.text()));
  const [[, link], inPage] = await Promise.all([
    once(site.http, 'upgrade'),
    page.evaluateHandle(() => {
      globalThis.WebSocket = class extends WebSocket {
        constructor(...args) {
          globalThis.native = super(...args);
        }
      };
      return openChannel('/channel');
    }),
  ]);
  const channel = await server.first();
  const sending = inPage.evaluate(async (channel) => {
    while (native.readyState === WebSocket.OPEN) await new Promise((resolve) => setTimeout(resolve));
    await channel.send('meanwhile');
  });
  // A Close with 1001. Paused, the server misses the answer and keeps the link open.
  link.pause().write(Uint8Array.of(0x88, 2, 0x03, 0xe9));
  await sending;
  expect(text(await channel.receive())).toBe('meanwhile');
  expect(await inPage.evaluate((channel) => channel.close())).toMatchObject({ handshakeCompleted: true });
  expect(logged).toEqual([]);
});
