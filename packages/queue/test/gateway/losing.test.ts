import { EventEmitter } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { Requester } from '../../src/remote/requester.ts';
import { decode, encode } from '../../src/remote/wire.ts';
import { text, texts, until } from '../contract/support.ts';
import { coded, connect, start } from './support.ts';

test('gives back what a session held when it closes', async () => {
  const { broker, connect } = await start();
  await broker.declare('jobs', { leaseMs: 3_600_000 });
  const remote = await connect();
  await remote.publish('jobs', 'a');
  await remote.consume('jobs');
  await remote.close();
  expect((await broker.consume('jobs')).attempt).toBe(2);
});

test('carries on at the next gateway, where the old messages are not held', async () => {
  const { broker, gateway } = await start();
  await broker.declare('other');
  let { url } = gateway;
  const remote = await connect(() => url);
  const seen = [];
  await remote.subscribe('jobs', (message) => seen.push(message), {
    ack: 'manual',
    prefetch: 2,
    exclusive: true,
  });
  const waiting = remote.consume('other');
  await remote.publish('jobs', 'a');
  await until(() => seen.length === 1);
  ({ url } = (await start({}, broker)).gateway);
  await gateway.close();
  await broker.publish('other', 'b');
  expect(text(await waiting)).toBe('b');
  await until(() => seen.length === 2);
  expect(texts(seen)).toEqual(['a', 'a']);
  await expect(seen[0].ack()).rejects.toMatchObject(coded('FW_QUEUE_NOT_HELD'));
  await seen[1].ack();
  expect(await remote.lag('jobs')).toBe(0);
  await remote.close();
});

test('keeps its messages and its waits across a cut link', async () => {
  const server = createServer();
  const links = [];
  server.on('connection', (link) => links.push(link));
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const remote = await (await start({ server, resumeMs: 60_000 })).connect();
  await remote.publish('jobs', 'a');
  const held = await remote.consume('jobs');
  const waiting = remote.consume('jobs');
  await remote.lag('jobs');
  links[0].resetAndDestroy();
  await Promise.all([held.ack(), remote.publish('jobs', 'b')]);
  expect([text(await waiting), await remote.lag('jobs'), links.length]).toEqual(['b', 1, 2]);
});

test('rejects requests, and still closes, while no gateway is there', async () => {
  const { gateway, connect } = await start();
  const remote = await connect({ offlineMs: 20 });
  const subscription = await remote.subscribe('jobs', () => {});
  await gateway.close();
  const lost = coded('FW_QUEUE_GATEWAY_LOST');
  await expect(remote.publish('jobs', 'a')).rejects.toMatchObject(lost);
  await expect(remote.consume('jobs', { timeoutMs: 10 })).rejects.toMatchObject(lost);
  await remote.close();
  expect(await subscription.closed).toEqual({});
});

test('gives back the part of a batch that came before the link stayed down', async () => {
  const sent = [];
  const channel = Object.assign(new EventEmitter(), { send: async (bytes) => sent.push(decode(bytes).head) });
  const { id, answer } = new Requester(channel, 1).send({ op: 'take', timeoutMs: 5_000 });
  channel.emit('message', { data: encode({ id, delivery: { receipt: 'first' } }) });
  channel.emit('disconnect');
  await expect(answer).rejects.toMatchObject(coded('FW_QUEUE_GATEWAY_LOST'));
  channel.emit('reconnect', { resumed: true });
  expect(sent).toMatchObject([{ op: 'take' }, { op: 'nack', receipt: 'first' }]);
});

test("refuses every request once the gateway's broker is closed", async () => {
  const { broker, connect } = await start();
  const remote = await connect();
  await broker.close();
  await expect(remote.declare('new')).rejects.toMatchObject(coded('FW_QUEUE_CLOSED'));
  await expect(remote.lag('jobs')).rejects.toMatchObject(coded('FW_QUEUE_CLOSED'));
  await expect(remote.publish('jobs', 'a')).rejects.toMatchObject(coded('FW_QUEUE_CLOSED'));
});

test('ends a subscription with the error when the client is not let in again', async () => {
  const { gateway } = await start();
  const strict = await start({ authenticate: () => false });
  let { url } = gateway;
  const remote = await connect(() => url);
  const subscription = await remote.subscribe('jobs', () => {}, { onError() {} });
  ({ url } = strict.gateway);
  await gateway.close();
  expect((await subscription.closed).error.code).toBe('FW_CHANNEL_AUTH_REFUSED');
});
