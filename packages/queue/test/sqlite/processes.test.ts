import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { batchOf, take, texts, until } from '../contract/support.ts';
import { freshPath, open, openBare } from './support.ts';

async function load(role, path) {
  const child = fork(new URL('child.ts', import.meta.url), [role, path], { execArgv: ['--import', 'tsx'] });
  const exited = once(child, 'exit');
  const kill = () => {
    child.kill('SIGKILL');
    return exited;
  };
  onTestFinished(async () => void (await kill()));
  await once(child, 'message');
  const ids = [];
  child.on('message', (id) => ids.push(id));
  return { ids, kill, start: () => child.send('go') };
}

test('producers that make the file at once, and are killed, lose no confirmed message', async () => {
  const path = freshPath();
  const producers = await Promise.all([1, 2, 3].map(() => load('producer', path)));
  for (const { start } of producers) start();
  await until(() => producers.every(({ ids }) => ids.length >= 60));
  await Promise.all(producers.map(({ kill }) => kill()));

  const broker = await open(path);
  const stored = (await take(broker, 'jobs', await broker.lag('jobs'))).map(({ id }) => id);
  const distinct = new Set(stored);
  expect(distinct.size).toBe(stored.length);
  expect(producers.flatMap(({ ids }) => ids).filter((id) => !distinct.has(id))).toEqual([]);
  expect(await broker.consume('jobs', { timeoutMs: 0 })).toBeUndefined();
  expect(openBare(path).pragma('integrity_check', { simple: true })).toBe('ok');
});

test("a killed consumer's messages and exclusive place pass on, long before its leases end", async () => {
  const path = freshPath();
  const broker = await open(path);
  await broker.declare('jobs');
  const hoarder = await load('hoarder', path);
  hoarder.start();
  await broker.publish('jobs', 'a');
  await until(() => hoarder.ids.length === 1);
  // It is waiting by now, so this must wake it.
  await broker.publishBatch('jobs', batchOf('b', 'c'));
  await until(() => hoarder.ids.length === 2);
  const conflict = { code: 'FW_QUEUE_EXCLUSIVE' };
  await expect(broker.consume('jobs')).rejects.toMatchObject(conflict);
  await expect(broker.subscribe('jobs', () => {})).rejects.toMatchObject(conflict);

  await hoarder.kill();
  const seen = [];
  await broker.subscribe('jobs', (message) => seen.push(message), { exclusive: true });
  await until(() => seen.length === 3);
  expect(seen.map((each) => `${texts([each])}${each.attempt}`).sort()).toEqual(['a2', 'b2', 'c1']);
  await broker.close();
  expect(readdirSync(dirname(path))).toEqual(['queue.db']);
});

test('a living broker keeps what it holds when another opens the file', async () => {
  const path = freshPath();
  const first = await open(path);
  await first.declare('jobs');
  await first.publish('jobs', 'a');
  const message = await first.consume('jobs');
  const second = await open(path);
  expect(await second.consume('jobs', { timeoutMs: 0 })).toBeUndefined();
  await message.ack();
  expect(await second.lag('jobs')).toBe(0);
});

test('a locked database is waited for with the event loop running, up to busyTimeoutMs', async () => {
  const path = freshPath();
  const [patient, hasty] = [await open(path), await open(path, { busyTimeoutMs: 30 })];
  await patient.declare('jobs');
  const other = openBare(path).exec('BEGIN IMMEDIATE');
  const waiting = patient.publish('jobs', 'kept');
  await expect(hasty.publish('jobs', 'refused')).rejects.toMatchObject({ code: 'FW_QUEUE_SQLITE_BUSY' });
  other.exec('COMMIT');
  await waiting;
  expect(texts(await hasty.consumeBatch('jobs'))).toEqual(['kept']);
});

test('a signal ends the wait to open a locked database', async () => {
  const path = freshPath();
  openBare(path).exec('BEGIN EXCLUSIVE');
  await expect(open(path, { signal: AbortSignal.timeout(20) })).rejects.toMatchObject({
    name: 'TimeoutError',
  });
});
