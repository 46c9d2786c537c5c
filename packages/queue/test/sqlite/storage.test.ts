import { copyFileSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sqliteBroker } from 'framewire/queue/sqlite';
import { expect, onTestFinished, test, vi } from 'vitest';
import { batchOf, numbers, take, text, texts } from '../contract/support.ts';
import { freshPath, open, openBare } from './support.ts';

test('each group goes on where it stopped, and nothing stays once all have acked', async () => {
  const path = freshPath();
  const first = await open(path);
  const all = numbers(2_500);
  await first.declare('jobs', { groups: ['a', 'b'] });
  await first.publishBatch('jobs', batchOf(...all));
  await first.ackBatch((await take(first, 'jobs', 2_400, { group: 'a' })).slice(0, 10));
  await first.close();

  const second = await open(path);
  const a = await take(second, 'jobs', 2_490, { group: 'a' });
  const b = await take(second, 'jobs', 2_500, { group: 'b' });
  expect([texts(a), texts(b)]).toEqual([all.slice(10), all]);
  expect([a[0].attempt, a.at(-1).attempt]).toEqual([2, 1]);
  await second.ackBatch([...a, ...b]);
  const rest = ['messages', 'shares', 'waiting', 'held'].map((table) => `SELECT seq FROM ${table}`);
  expect(openBare(path).prepare(rest.join(' UNION ')).all()).toEqual([]);
});

test('the requests of a turn share one commit, and a refused one undoes no other', async () => {
  const path = freshPath();
  const broker = await open(path);
  await broker.declare('jobs', { maxMessageBytes: 2 });
  const logBytes = () => statSync(`${path}-wal`).size;
  const start = logBytes();
  await broker.publish('jobs', 'a');
  const oneCommit = logBytes() - start;
  const payloads = [...numbers(10), 'too long', ...numbers(10)];
  const results = await Promise.allSettled(payloads.map((payload) => broker.publish('jobs', payload)));
  expect(logBytes() - start).toBe(2 * oneCommit);
  expect(results.filter(({ reason }) => reason)).toMatchObject([
    { reason: { code: 'FW_QUEUE_MESSAGE_TOO_LARGE' } },
  ]);
  expect(texts(await broker.consumeBatch('jobs'))).toEqual(['a', ...numbers(10), ...numbers(10)]);
});

test('a write that fails is reported and undone, and the broker goes on', async () => {
  const path = freshPath();
  const broker = await open(path);
  await broker.declare('jobs');
  openBare(path).exec(
    "CREATE TRIGGER fault BEFORE INSERT ON messages WHEN new.id = 'bad' BEGIN SELECT raise(FAIL, 'fault'); END",
  );
  const failed = broker.publishBatch('jobs', [{ payload: 'a' }, { payload: 'b', id: 'bad' }]);
  await expect(failed).rejects.toMatchObject({ code: 'FW_QUEUE_SQLITE_STORAGE' });
  await broker.publish('jobs', 'c');
  expect([await broker.lag('jobs'), texts(await broker.consumeBatch('jobs'))]).toEqual([1, ['c']]);
});

const FIXTURE = join(import.meta.dirname, 'version-1.db');

test.each([
  ['FW_QUEUE_SQLITE_FOREIGN', (path) => openBare(path).exec('CREATE TABLE theirs (a)').close()],
  ['FW_QUEUE_SQLITE_CORRUPT', (path) => writeFileSync(path, 'not a database '.repeat(100))],
  ['FW_QUEUE_SQLITE_CORRUPT', (path) => writeFileSync(path, readFileSync(FIXTURE).subarray(0, 6_000))],
  [
    'FW_QUEUE_SQLITE_VERSION',
    (path) => {
      copyFileSync(FIXTURE, path);
      openBare(path).exec('PRAGMA user_version = 2').close();
    },
  ],
])('refuses a file with %s, and leaves it as it was', async (code, make) => {
  const path = freshPath();
  make(path);
  const before = readFileSync(path);
  await expect(sqliteBroker(path)).rejects.toMatchObject({ code });
  expect(readFileSync(path).equals(before)).toBe(true);
});

test('names a bad path, a bad option and a missing driver', async () => {
  const path = freshPath();
  await expect(sqliteBroker(':memory:')).rejects.toMatchObject({ code: 'FW_USAGE_INVALID_OPTION' });
  await expect(sqliteBroker(path, { poll: 1 })).rejects.toMatchObject({ code: 'FW_USAGE_UNKNOWN_OPTION' });
  await expect(sqliteBroker(join(path, 'a.db'))).rejects.toMatchObject({ code: 'FW_QUEUE_SQLITE_STORAGE' });
  vi.doMock('better-sqlite3', () => Promise.reject(new Error('not installed')));
  onTestFinished(() => vi.doUnmock('better-sqlite3'));
  await expect(sqliteBroker(path)).rejects.toMatchObject({ code: 'FW_QUEUE_SQLITE_DRIVER' });
});

// Before SQLite 3.51.3, a checkpoint that races with another connection's commit can lose pages.
test('asks for no older a driver than the tested one, whose SQLite is safe to share', () => {
  const manifest = (path) =>
    JSON.parse(readFileSync(join(import.meta.dirname, path, 'package.json'), 'utf8'));
  expect(manifest('../../../..').peerDependencies['better-sqlite3']).toBe(
    manifest('../..').devDependencies['better-sqlite3'],
  );
  const version = openBare(':memory:').prepare('SELECT sqlite_version()').pluck().get();
  expect(version.localeCompare('3.51.3', 'en', { numeric: true })).toBeGreaterThanOrEqual(0);
});

// Users have files like this one, so it is never made again. Its writer was killed while it held a message.
test('opens a file of schema version 1 whole', async () => {
  const writtenAt = Date.UTC(2026, 0, 1);
  vi.useFakeTimers({ toFake: ['Date'], now: writtenAt + 1_000 });
  onTestFinished(() => void vi.useRealTimers());
  const path = freshPath();
  copyFileSync(FIXTURE, path);
  const broker = await open(path);
  const drain = async (queue, group) => {
    const messages = await broker.consumeBatch(queue, { group, timeoutMs: 0 });
    await broker.ackBatch(messages);
    return messages;
  };
  const attempts = (messages) => messages.map((message) => `${text(message)} ${message.attempt}`);

  expect([await broker.lag('jobs', { group: 'a' }), await broker.lag('jobs', { group: 'b' })]).toEqual([
    4, 6,
  ]);
  const ready = await drain('jobs', 'a');
  expect(attempts(ready)).toEqual(['held 2', 'ready 1']);
  expect(ready[1]).toMatchObject({ id: 'r', correlationId: 'c', headers: { k: 'é' }, timestamp: writtenAt });
  expect(attempts(await drain('jobs', 'b'))).toEqual(['poison 1', 'acked 1', 'held 1', 'ready 1']);
  expect(await drain('failed', 'default')).toMatchObject([
    { id: 'p', priority: 9, deadLetter: { reason: 'max-attempts', queue: 'jobs', group: 'a' } },
  ]);
  expect(await broker.publish('jobs', 'again', { id: 'r' })).toEqual({ id: 'r', duplicate: true });
  await expect(broker.publish('jobs', 'x'.repeat(101))).rejects.toMatchObject({
    code: 'FW_QUEUE_MESSAGE_TOO_LARGE',
  });

  vi.setSystemTime(writtenAt + 3_600_000);
  for (const group of ['a', 'b']) expect(attempts(await drain('jobs', group))).toEqual(['delayed 1']);
  expect(texts(await drain('failed', 'default'))).toEqual(['expiring', 'expiring']);
  expect((await broker.publish('jobs', 'again', { id: 'r' })).duplicate).toBe(false);
});
