// The first step of `npm pack`, so that it works in a fresh clone. It may import only Node and ./lib.
import { installBuildTools } from './lib/install.mjs';
import { stopSignal } from './lib/run.mjs';

try {
  await installBuildTools(stopSignal());
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
