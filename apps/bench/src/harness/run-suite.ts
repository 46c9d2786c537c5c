import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import type { Contender, Row, Suite } from './suite.ts';

const WORKER_TIMEOUT_MS = 180_000;

export interface RunOptions {
  runs: number;
  only: RegExp;
  /** If set, only these contenders run. */
  contenders: readonly string[] | undefined;
}

/** Each contender's figures for one row. */
export interface RowResult {
  row: Row;
  figures: Map<string, number[]>;
}

function roundNumbers(_key: string, value: unknown): unknown {
  return typeof value === 'number' ? Number(value.toPrecision(3)) : value;
}

async function runWorker(
  suite: Suite,
  row: Row,
  contender: Contender,
  args: readonly string[],
): Promise<number> {
  const { stdout } = await promisify(execFile)(
    contender.executable ?? process.execPath,
    ['--expose-gc', fileURLToPath(suite.worker), row.id, contender.name, ...args],
    { env: { ...process.env, ...contender.env }, timeout: WORKER_TIMEOUT_MS },
  );
  const { figure } = JSON.parse(stdout.trim().split('\n').at(-1) as string);
  if (!Number.isFinite(figure)) throw new Error(`${contender.name} gave no figure for ${row.id}`);
  return figure;
}

/** Contenders take turns, and a different one goes first each time, so that drift falls on all alike. */
export async function runSuite(suite: Suite, options: RunOptions): Promise<RowResult[]> {
  const rows = suite.rows.filter(({ id }) => options.only.test(id));
  if (rows.length === 0) return [];
  const fixture = await suite.start?.();
  const results: RowResult[] = [];
  try {
    for (const row of rows) {
      const contenders = suite.contenders.filter(
        ({ name }) => row.contenders.includes(name) && (options.contenders?.includes(name) ?? true),
      );
      const figures = new Map(contenders.map(({ name }) => [name, [] as number[]]));
      for (let run = 0; run < options.runs; run++) {
        for (let turn = 0; turn < contenders.length; turn++) {
          const contender = contenders[(run + turn) % contenders.length];
          figures.get(contender.name)?.push(await runWorker(suite, row, contender, fixture?.args ?? []));
        }
      }
      // Every run's figure, to show the spread, and so that a stopped benchmark still tells something.
      console.error(`${row.id} ${JSON.stringify(Object.fromEntries(figures), roundNumbers)}`);
      results.push({ row, figures });
    }
  } finally {
    await fixture?.stop();
  }
  return results;
}
