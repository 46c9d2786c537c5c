import { fork } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { lagBecomes, numbers, text, until } from '../contract/support.ts';
import { freshPath } from '../sqlite/support.ts';
import { connect } from './support.ts';

async function startChild(file) {
  const child = fork(new URL('child.ts', import.meta.url), [file], { execArgv: ['--import', 'tsx'] });
  const exited = once(child, 'exit');
  onTestFinished(() => child.kill('SIGKILL') && exited);
  const [url] = await Promise.race([
    once(child, 'message'),
    exited.then(() => Promise.reject(new Error('It exited'))),
  ]);
  return { child, url };
}

test('SIGKILL of a gateway loses no confirmed message', async () => {
  const file = freshPath();
  const [first, second] = [await startChild(file), await startChild(file)];
  const url = () => (first.child.killed ? second : first).url;
  const [producer, worker] = [await connect(url), await connect(url)];
  await producer.declare('jobs', { leaseMs: 1_000 });
  const handled = new Set();
  const handler = async (message) => {
    // What the first gateway hands over is never acked, so it must come again.
    if (!first.child.killed) return;
    handled.add(text(message));
    await message.ack();
  };
  await worker.subscribe('jobs', handler, { prefetch: 200, ack: 'manual', onError() {} });

  const confirmed = [];
  const failures = [];
  const publishing = async (lane) => {
    for (const id of numbers(30).map((each) => `${lane}-${each}`)) {
      await producer.publish('jobs', id).then(
        () => confirmed.push(id) === 100 && first.child.kill('SIGKILL'),
        (error) => failures.push(error.code),
      );
    }
  };
  await Promise.all(numbers(10).map(publishing));
  await until(() => confirmed.every((id) => handled.has(id)));
  await lagBecomes(producer, 'jobs', 0);
  expect(new Set(failures)).toEqual(new Set(['FW_QUEUE_GATEWAY_LOST']));
  expect(confirmed.length).toBeGreaterThanOrEqual(290);
});
