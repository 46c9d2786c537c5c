import { existsSync, readdirSync } from 'node:fs';
import { defineConfig } from 'tsdown';
import { bundleAvsc } from './scripts/lib/bundle-avsc.mjs';

// One pattern for each package, since output paths keep all that follows a pattern's first wildcard.
const platformEntries = readdirSync('packages')
  .map((name) => `packages/${name}/src/platform`)
  .filter((folder) => existsSync(folder))
  .map((folder) => ({ 'platform/*': [`${folder}/*.ts`, '!**/*.test.ts'] }));

export default defineConfig({
  entry: [
    { '*': ['packages/sdk/src/**/*.ts', '!**/*.test.ts'] },
    { cli: 'apps/cli/src/main.ts' },
    ...platformEntries,
  ],
  platform: 'neutral',
  target: 'es2022',
  dts: true,
  plugins: [bundleAvsc()],
  // The types name Symbol.asyncDispose, which a user's `lib` may lack.
  banner: { dts: '/// <reference lib="esnext.disposable" preserve="true" />' },
  // `#name` imports stay in the output, where the user's runtime or bundler picks a platform's version.
  deps: { neverBundle: [/^node:/, /^#/] },
});
