import { createCCtx, createDCtx, init } from '@bokuweb/zstd-wasm';
import type { Output } from '../compressor.ts';
import { unavailable } from '../errors.ts';

/** One pair serves every compressor, since each call runs to its end, and so there is nothing to free. */
interface Contexts {
  compression: number;
  decompression: number;
}

/** The library's init() never settles if the download fails. */
const LOAD_TIMEOUT_MS = 30_000;

let contexts: Contexts | undefined;
let loading: Promise<void> | undefined;

function createContexts(): Contexts {
  contexts ??= { compression: createCCtx(), decompression: createDCtx() };
  return contexts;
}

async function load(): Promise<Contexts> {
  try {
    return createContexts();
  } catch {
    // So the application has not loaded it. A second init() would cut the library off from its memory.
    loading ??= init();
  }
  let timer: ReturnType<typeof setTimeout> | undefined;
  try {
    await new Promise((resolve, reject) => {
      timer = setTimeout(reject, LOAD_TIMEOUT_MS);
      loading?.then(resolve, reject);
    });
  } catch (cause) {
    throw unavailable('zstd', '@bokuweb/zstd-wasm', cause);
  } finally {
    clearTimeout(timer);
  }
  return createContexts();
}

/** Runs `work` at once if the WebAssembly is loaded, and otherwise when it is. */
export function withLibrary(work: (contexts: Contexts) => Uint8Array): Output {
  return contexts ? work(contexts) : load().then(work);
}
