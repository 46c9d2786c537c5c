import { expect, it, vi } from 'vitest';
import { compress } from '../../src/platform/brotli.ts';

// Vite puts a module that throws in the place of an optional peer that is not installed.
vi.mock('brotli-wasm', () => {
  throw new Error('Could not resolve "brotli-wasm"');
});

it('says what to install when a browser lacks the library', async () => {
  await expect(compress(Uint8Array.of(1), 4)).rejects.toMatchObject({
    code: 'FW_CODEC_UNAVAILABLE',
    message: expect.stringContaining('npm install brotli-wasm'),
  });
});
