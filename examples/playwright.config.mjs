// CHROMIUM=/usr/bin/chromium uses that browser in place of Playwright's own.
export default { use: { launchOptions: { executablePath: process.env.CHROMIUM } } };
