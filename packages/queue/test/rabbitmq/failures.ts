import { spawn } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { batchOf, numbers, take, text, texts, until } from '../contract/support.ts';
import { relayTo } from './relay.ts';

/** RabbitMQ lists its quorum queues in a file that it saves lazily, and recovers only those that are listed. */
function listOfQueuesSaved(folder) {
  const path = readdirSync(folder, { recursive: true }).find((each) => /quorum.*names\.dets$/.test(each));
  // The third word of a DETS file is 1 when nothing is waiting to be written.
  return until(() => readFileSync(join(folder, path)).readUInt32BE(8) === 1);
}

export function failureTests(setup) {
  const { open } = setup;

  async function killAfter(lineCount, role, queue) {
    const script = fileURLToPath(new URL('./child.ts', import.meta.url));
    const child = spawn(process.execPath, ['--import', 'tsx', script, role, setup.server.url, queue], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    onTestFinished(() => void child.kill('SIGKILL'));
    const lines = [];
    for await (const line of createInterface(child.stdout))
      if (lines.push(line) === lineCount) child.kill('SIGKILL');
    expect(lines.length).toBeGreaterThanOrEqual(lineCount);
    return lines;
  }

  test('loses no confirmed message to SIGKILL of a producer, and then of a consumer', async () => {
    const broker = await open();
    await broker.declare('killed');
    const confirmed = await killAfter(50, 'producer', 'killed');
    const held = await killAfter(20, 'consumer', 'killed');
    await until(async () => (await broker.lag('killed')) >= confirmed.length);
    const messages = await take(broker, 'killed', await broker.lag('killed'));
    expect(texts(messages)).toEqual(expect.arrayContaining(confirmed));
    expect(texts(messages.filter(({ attempt }) => attempt === 2)).sort()).toEqual(held.sort());
  });

  test('rejects what a lost connection caught, and sends in order what waited for the next', async () => {
    const relay = await relayTo(setup.server.url);
    const errors = [];
    const broker = await open(
      { maxPendingBytes: 1000, onConnectionError: (error) => errors.push(error) },
      relay.url,
    );
    await broker.declare('cut');
    await broker.publish('cut', 'held');
    const held = await broker.consume('cut');
    relay.state = 'deaf';
    const caught = broker.publish('cut', 'caught');
    relay.cut();
    await expect(caught).rejects.toMatchObject({ code: 'FW_QUEUE_UNCONFIRMED' });
    const waiting = numbers(3).map((each) => broker.publish('cut', each));
    await expect(broker.publish('cut', '3')).rejects.toMatchObject({ code: 'FW_QUEUE_TOO_MUCH_PENDING' });
    relay.state = 'up';
    await Promise.all(waiting);
    const messages = await take(broker, 'cut', 4);
    expect(texts(messages).filter((each) => each !== 'held')).toEqual(numbers(3));
    // Its delivery tag now names a message on the new channel.
    await expect(held.ack()).rejects.toMatchObject({ code: 'FW_QUEUE_NOT_HELD' });
    expect(await broker.lag('cut')).toBe(4);
    expect(errors[0].code).toBe('FW_QUEUE_RABBITMQ_UNREACHABLE');
  });

  test('gives up on a call after connectTimeoutMs, and on all that wait at close', async () => {
    const relay = await relayTo(setup.server.url);
    let losses = 0;
    const broker = await open({ connectTimeoutMs: 2000, onConnectionError: () => losses++ }, relay.url);
    await broker.declare('away');
    relay.cut();
    await until(() => losses >= 2);
    await expect(broker.publish('away', 'a')).rejects.toMatchObject({
      code: 'FW_QUEUE_RABBITMQ_UNREACHABLE',
    });
    const waiting = expect(broker.publish('away', 'b')).rejects.toMatchObject({ code: 'FW_QUEUE_CLOSED' });
    await broker.close();
    await waiting;
  });

  test('closes though RabbitMQ never answers', async () => {
    const relay = await relayTo(setup.server.url);
    const broker = await open({ connectTimeoutMs: 2000 }, relay.url);
    await broker.declare('deaf');
    await broker.publish('deaf', 'a');
    await broker.consume('deaf');
    await broker.publish('deaf', 'held');
    await new Promise((resolve) => broker.subscribe('deaf', resolve, { ack: 'manual', closeTimeoutMs: 0 }));
    relay.state = 'deaf';
    const caught = expect(broker.publish('deaf', 'b')).rejects.toMatchObject({
      code: 'FW_QUEUE_UNCONFIRMED',
    });
    await broker.close();
    await caught;
  });

  test('loses no confirmed message when RabbitMQ is killed and restarted', { timeout: 240_000 }, async () => {
    const broker = await open({ connectTimeoutMs: 180_000 });
    await broker.declare('restarted', { groups: ['live', 'later'] });
    await listOfQueuesSaved(setup.folder);
    const live = new Set();
    await broker.subscribe('restarted', (message) => live.add(text(message)), {
      group: 'live',
      prefetch: 10,
      onError() {},
    });
    const confirmed = numbers(100);
    await broker.publishBatch('restarted', batchOf(...confirmed));
    const restarted = setup.server.restart('SIGKILL');
    for (const payload of numbers(120).slice(100)) {
      await broker.publish('restarted', payload).then(
        () => confirmed.push(payload),
        (error) => expect(error.code).toBe('FW_QUEUE_UNCONFIRMED'),
      );
    }
    await restarted;
    expect(confirmed.at(-1)).toBe('119');
    await until(() => confirmed.every((payload) => live.has(payload)));
    const later = await (await open()).consumeBatch('restarted', { group: 'later', max: 200 });
    expect(texts(later).filter((payload) => confirmed.includes(payload))).toEqual(confirmed);
  });
}
