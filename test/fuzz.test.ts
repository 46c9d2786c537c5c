import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { describe, expect, it, onTestFinished } from 'vitest';
import { search } from '../fuzz/search.ts';
import { growth } from '../fuzz/soak/trend.ts';
import { startWorkload } from '../fuzz/soak/workload.ts';
import { supervise } from '../fuzz/supervise.ts';
import { targets } from '../fuzz/targets/index.ts';

const PLANTED = { module: new URL('support/planted-faults.ts', import.meta.url).href, seed: 1, seconds: 30 };

describe('the fuzzer', () => {
  it.each(Object.keys(targets))('finds no fault in %s, and more than one outcome', async (name) => {
    let left = 200;
    const kinds = await search(targets[name], 1, () => left-- > 0);
    expect(kinds.size).toBeGreaterThan(1);
  });

  it('lets the event loop turn, so that what a target has freed is released', async () => {
    let [left, pending, mostPending] = [1000, 0, 0];
    const run = async () => {
      mostPending = Math.max(mostPending, ++pending);
      process.nextTick(() => pending--);
      return { items: [1] };
    };
    await search({ seeds: [Uint8Array.of(1)], run }, 1, () => left-- > 0);
    expect(mostPending).toBeLessThan(200);
  });

  it('makes the same inputs from the same seed', async () => {
    const inputsOf = async (seed) => {
      const inputs = [];
      await search(targets.handshake, seed, (input) => inputs.push(Buffer.from(input).toString('hex')) < 30);
      return inputs;
    };
    expect(await inputsOf(1)).toEqual(await inputsOf(1));
    expect(await inputsOf(1)).not.toEqual(await inputsOf(2));
  });

  it.each([
    ['uncoded', 'exception', 'RangeError', 30_000],
    ['chunking', 'exception', 'AssertionError', 30_000],
    ['hoard', 'out of heap', 'heap', 30_000],
    ['loop', 'hang', '', 2000],
  ])('catches the planted fault %s, with its input', async (name, kind, details, hangMs) => {
    const { finding } = await supervise({ ...PLANTED, name }, hangMs);
    expect(finding).toMatchObject({ kind, details: expect.stringContaining(details) });
    expect(finding.input).toContain(0xff);
  });

  it('replays a saved input', async () => {
    const folder = mkdtempSync(`${tmpdir()}/framewire-`);
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const job = { ...PLANTED, name: 'uncoded', replay: `${folder}/input` };
    writeFileSync(job.replay, Uint8Array.of(0xff));
    expect(await supervise(job)).toMatchObject({ inputs: 1, finding: { kind: 'exception' } });
    writeFileSync(job.replay, Uint8Array.of(0));
    expect(await supervise(job)).toEqual({ inputs: 1 });
  });
});

describe('the soak', () => {
  it('runs each of its activities', async () => {
    const workload = await startWorkload(1);
    onTestFinished(() => workload.close());
    const wanted = ['connections', 'feeds', 'channels', 'reconnections', 'echoes', 'channel echoes'];
    const missing = () => wanted.filter((name) => !workload.counts[name]);
    for (let round = 0; round < 10 && missing().length > 0; round++) await workload.round(0);
    expect(missing()).toEqual([]);
  });

  it('tells a leak from a warm-up or a spike', () => {
    expect(growth([1, 2, 3, 4, 5, 6, 7, 8, 9])).toBe(3);
    expect(growth([1, 3, 4, 5, 5, 5, 5, 90, 5])).toBe(0);
  });
});
