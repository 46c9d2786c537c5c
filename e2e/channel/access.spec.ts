import { randomBytes } from 'node:crypto';
import { aesGcm } from 'framewire/channel';
import { expect, resumption, test, text } from './fixtures.ts';

const REFUSED = 'FW_CHANNEL_AUTH_REFUSED';

const tryOpening = (page, options, url = '/channel') =>
  page.evaluate(([url, options]) => outcome(openChannel(url, options)), [url, options]);

/** Collects what crosses the page's WebSockets, as the browser saw it. */
function watchWire(page) {
  const payloads = [];
  page.on('websocket', (socket) => {
    for (const way of ['framesent', 'framereceived']) socket.on(way, ({ payload }) => payloads.push(payload));
  });
  return () => Buffer.concat(payloads).toString('latin1');
}

test('a token admits the page, and a fresh one resumes it', async ({ page, site, serve }) => {
  const valid = new Set(['token 1', 'token 2']);
  const server = await serve({ authenticate: ({ token }) => valid.delete(token) && { id: 'reader', token } });
  expect(await tryOpening(page, {})).toBe(REFUSED);
  expect(await tryOpening(page, { auth: { token: 'wrong' } })).toBe(REFUSED);
  expect(server.accepted).toEqual([]);

  const client = await page.evaluateHandle(() => {
    let issued = 0;
    return openChannel('/channel', { auth: { token: async () => `token ${++issued}` } });
  });
  const channel = await server.first();
  expect(channel.identity).toEqual({ id: 'reader', token: 'token 1' });
  site.cut();
  await Promise.all([resumption(channel), channel.send('after the cut')]);
  expect(channel.identity.token).toBe('token 2');
  expect(await client.evaluate((channel) => channel.receive().then(text))).toBe('after the cut');
});

test('a shared key admits the page without crossing the wire', async ({ page, serve }) => {
  const wire = watchWire(page);
  await page.reload();
  const key = randomBytes(16).toString('hex');
  const server = await serve({ sharedKeys: { kiosk: key } });
  expect(await tryOpening(page, {})).toBe(REFUSED);
  const greetWith = (secret, id) =>
    page.evaluate(
      ([secret, id]) =>
        outcome(
          openChannel('/channel', { auth: { key: sharedKey(secret, id) } }).then((channel) =>
            channel.send('admitted'),
          ),
        ),
      [secret, id],
    );
  expect(await greetWith(`${key}!`, 'kiosk')).toBe(REFUSED);
  expect(await greetWith(key, 'other')).toBe(REFUSED);
  expect(server.accepted).toEqual([]);

  expect(await greetWith(key, 'kiosk')).toBe('succeeded');
  expect(text(await (await server.first()).receive())).toBe('admitted');
  await expect.poll(wire).toContain('admitted');
  expect(wire()).not.toContain(key);
});

test.describe('aesGcm', () => {
  const openSealed = (page, key) =>
    page.evaluateHandle((key) => openChannel('/channel', { cipher: aesGcm(new Uint8Array(key)) }), [...key]);

  test('hides messages both ways, and goes on after a cut', async ({ page, site, serve }) => {
    const wire = watchWire(page);
    await page.reload();
    const key = randomBytes(32);
    const server = await serve({ cipher: aesGcm(key) });
    const client = await openSealed(page, key);
    const channel = await server.first();
    const secret = 'a secret '.repeat(500);
    for (const cuts of [false, true]) {
      if (cuts) expect(site.cut()).toBe(1);
      await Promise.all([channel.send(`down ${secret}`), client.evaluate((c, up) => c.send(up), secret)]);
      expect(text(await channel.receive())).toBe(secret);
      expect(await client.evaluate((channel) => channel.receive().then(text))).toBe(`down ${secret}`);
    }
    await expect.poll(() => wire().length).toBeGreaterThan(4 * secret.length);
    expect(wire()).not.toContain('secret');
  });

  test('gives a page with another key no message', async ({ page, serve }) => {
    const server = await serve({ cipher: aesGcm(randomBytes(32)) });
    const client = await openSealed(page, randomBytes(32));
    await (await server.first()).send('a secret');
    expect(await client.evaluate((channel) => outcome(channel.receive()))).toBe('FW_CHANNEL_TAMPERED');
  });
});

test('a page of another origin is refused before authentication, unless it is listed', async ({
  page,
  site,
  serve,
}) => {
  // The page is at 127.0.0.1, so to it this is another host.
  const byName = ({ url }) => url.replace('127.0.0.1', 'localhost');
  let asked = 0;
  const authenticate = () => ({ id: ++asked });
  const auth = { token: 'good' };
  for (const options of [{}, { origins: ['https://app.example'] }]) {
    const server = await serve({ port: 0, authenticate, ...options });
    const refusal = page.waitForEvent('console', (message) => message.text().includes('403'));
    expect(await tryOpening(page, { auth }, byName(server))).toMatch(/^FW_CONNECT_/);
    await refusal;
  }
  expect(asked).toBe(0);

  const listing = await serve({ port: 0, authenticate, origins: [site.origin] });
  expect(await tryOpening(page, { auth }, byName(listing))).toBe('succeeded');
  expect((await listing.first()).identity).toEqual({ id: 1 });
});
