import { ok } from 'node:assert';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { mutate } from './mutate.ts';
import { Random } from './random.ts';
import type { Target } from './target.ts';

const INPUTS_PER_TURN = 100;

/**
 * Runs the seeds and then mutations, for as long as `proceed` agrees to each input. An input with a new kind
 * of outcome is mutated further. It returns the kinds that were seen, and throws at a finding.
 */
export async function search(
  target: Target,
  seed: number,
  proceed: (input: Uint8Array) => boolean,
): Promise<Set<string>> {
  const random = new Random(seed);
  const corpus = [...target.seeds];
  const kinds = new Set<string>();
  for (const input of target.seeds) {
    if (!proceed(input)) return kinds;
    const { items, refusal } = await target.run(input);
    ok(items.length > 0 && !refusal, `A valid input gave ${refusal ?? 'nothing'}`);
  }
  for (let count = 0; ; count++) {
    // Promises alone never let a tick run, and a destroyed zlib stream is kept until the next one.
    if (count % INPUTS_PER_TURN === 0) await nextTurn();
    const input = mutate(corpus, random);
    if (random.below(2) === 0) target.repair?.(input);
    if (!proceed(input)) return kinds;
    const { items, refusal = 'accepted' } = await target.run(input);
    const kind = `${refusal} ${Math.ceil(Math.log2(1 + items.length))}`;
    if (!kinds.has(kind)) corpus.push(input);
    kinds.add(kind);
  }
}
