// Tests the dashboard next door against a server that misbehaves on request.
import { fileURLToPath } from 'node:url';
import { expect, test } from '@playwright/test';
import { startEchoServer } from 'framewire/testing';
import { createServer } from 'vite';

const root = fileURLToPath(new URL('../vite-dashboard', import.meta.url));
let vite;
let server;

test.beforeAll(async () => {
  vite = await createServer({ root, server: { host: '127.0.0.1' } });
  await vite.listen();
});
test.afterAll(() => vite.close());

test.beforeEach(async ({ page }) => {
  server = await startEchoServer();
  await page.goto(`${vite.resolvedUrls.local[0]}?feed=${server.feedUrl}`);
  await expect(page.getByLabel('Link')).toHaveText('live');
});
test.afterEach(() => server?.close());

test('reports damage and reads on', async ({ page }) => {
  server.setFaults({ corrupt: 0.5 });
  await expect(page.getByLabel('Damage')).not.toHaveText('none');
  const frame = await page.getByLabel('Frame').innerText();
  await expect(page.getByLabel('Frame')).not.toHaveText(frame);
});

test('comes back after an outage', async ({ page }) => {
  server.setFaults({ refuse: { status: 503 } });
  server.resetClients();
  await expect(page.getByLabel('Link')).toHaveText('reconnecting');

  server.clearFaults();
  await expect(page.getByLabel('Link')).toHaveText('live');
});
