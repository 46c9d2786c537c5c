import { test as base, expect } from '@playwright/test';
import { connect } from 'framewire';
import { ROOT } from '../support/workspace.ts';
import { npmStart } from './demo.ts';

const RUN = "import('./apps/demo/load.mjs').then(({ main }) => main(new AbortController().signal))";
const DEFAULTS = { framesPerSecond: 100, delayMs: 0, corruptPercent: 0 };

/** Reads reports from a /control socket until one matches. */
export async function reportWhere(control, matches) {
  for (;;) {
    const report = JSON.parse((await control.receive()).data);
    if (matches(report)) return report;
  }
}

/** Undoes what an earlier test did, and waits until the Node client is connected. */
async function reset(url) {
  const control = await connect(`${url}control`);
  await reportWhere(control, ({ status }) => status?.state === 'live');
  for (const [name, value] of Object.entries(DEFAULTS)) {
    await control.send(JSON.stringify({ type: 'set', name, value }));
    await reportWhere(control, ({ type }) => type === 'settings');
  }
  await control.close();
}

function dashboardOn(page, url) {
  const figure = (name) => page.locator(`[data-figure=${name}]`);
  const choice = (group, name) =>
    page.getByRole('group', { name: group }).getByRole('radio', { name, exact: true });
  return {
    url,
    figure,
    choice,
    events: page.locator('#events'),
    status: page.getByRole('status'),
    /** Polls the number that a figure begins with. */
    expectNumber: (name) =>
      expect.poll(async () => Number.parseFloat((await figure(name).textContent()).replaceAll(',', ''))),
    press: (name) => page.getByRole('button', { name, exact: true }).click(),
    /** The cells of a card's table, newest row first. */
    rows: (card) =>
      page
        .locator(`#${card} tbody tr`)
        .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent))),
    async open() {
      await page.goto(url);
      await expect(page.getByRole('status')).toHaveText(['Live', 'Live']);
      await expect(choice('Added delay', 'Off')).toBeChecked();
    },
  };
}

export const test = base.extend({
  /** The demo, run from this checkout with nothing installed or copied. */
  site: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const running = npmStart(ROOT, {}, [process.execPath, '-e', RUN]);
      try {
        await use(await running.ready());
      } finally {
        await running.stop();
      }
    },
    { scope: 'worker' },
  ],
  /** The page, not yet opened. An uncaught exception or a breach of its security policy fails the test. */
  dashboard: async ({ site, page }, use) => {
    const problems = [];
    page.on('pageerror', (error) => problems.push(error));
    page.on('console', (message) => /Content.Security/.test(message.text()) && problems.push(message.text()));
    await reset(site.url);
    await use(dashboardOn(page, site.url));
    expect(problems).toEqual([]);
  },
});

export { expect };
