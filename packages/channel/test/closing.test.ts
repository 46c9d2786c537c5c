import { defineProtocol, json } from '@framewire/codecs';
import { describe, expect, test } from 'vitest';
import {
  connected,
  expectNothingLeft,
  numbered,
  pass,
  readAll,
  record,
  until,
  useFakeClock,
} from './network.ts';

useFakeClock();

const messages = (count, length) => Array.from({ length: count }, (_, n) => numbered(n, length));

describe('closing', () => {
  test.each([
    ['client', 'server'],
    ['server', 'client'],
  ])('from the %s delivers what was sent, with the code and reason', async (side, other) => {
    const { network, [side]: ours, [other]: theirs } = await connected({ both: { windowBytes: 500 } });
    for (const bytes of messages(20, 100)) ours.send(bytes);
    const closing = ours.close(1001, 'done');
    expect(ours.state).toBe('closing');
    await expect(ours.send('late')).rejects.toMatchObject({ code: 'FW_STATE_CLOSED' });
    expect(await until(readAll(theirs, 50))).toEqual(messages(20, 100));
    const end = { code: 1001, reason: 'done', handshakeCompleted: true, unconfirmed: 0 };
    expect(await until(closing)).toEqual({ ...end, initiator: 'local' });
    expect(await until(theirs.closed)).toEqual({ ...end, initiator: 'peer' });
    await expectNothingLeft(network);
  });

  test('from both sides delivers both ways', async () => {
    const { client, server } = await connected({ both: { windowBytes: 500 } });
    for (const bytes of messages(20, 100)) client.send(bytes);
    for (const bytes of messages(3, 100)) server.send(bytes);
    const all = await until(Promise.all([readAll(server), readAll(client), client.close(), server.close()]));
    const clean = { handshakeCompleted: true, unconfirmed: 0 };
    expect(all).toMatchObject([messages(20, 100), messages(3, 100), clean, clean]);
  });

  test('resumes within the default closeTimeoutMs when the link is dead', async () => {
    const { network, client, server } = await connected();
    network.link.client.vanish();
    client.send(numbered(0, 3));
    expect(await until(client.close())).toMatchObject({ handshakeCompleted: true, unconfirmed: 0 });
    expect(await until(readAll(server))).toEqual(messages(1, 3));
  });

  test('waits for a reader that takes less than a quarter of the window in each closeTimeoutMs', async () => {
    const { client, server } = await connected({ both: { windowBytes: 20_000 } });
    for (const bytes of messages(40, 872)) client.send(bytes);
    const [result, read] = await until(Promise.all([client.close(), readAll(server, 4000)]));
    expect(result).toMatchObject({ handshakeCompleted: true, unconfirmed: 0 });
    expect(read).toHaveLength(40);
  });

  test('gives up on a peer that does not read, and counts what is left', async () => {
    const { network, client } = await connected({ both: { windowBytes: 1 } });
    const sends = messages(3, 1).map((bytes) => client.send(bytes));
    expect(await until(client.close())).toMatchObject({
      unconfirmed: 2,
      error: { code: 'FW_CLOSE_TIMEOUT' },
    });
    await expect(sends[2]).rejects.toMatchObject({ code: 'FW_CLOSE_TIMEOUT' });
    await expectNothingLeft(network);
  });

  test('rejects and counts the sends that still wait when the peer closes', async () => {
    const { client, server } = await connected({ both: { windowBytes: 1 } });
    const sends = messages(3, 1).map((bytes) => server.send(bytes));
    await until(client.close());
    await expect(sends[1]).rejects.toMatchObject({ name: 'ClosedByPeerError' });
    expect((await until(server.closed)).unconfirmed).toBe(2);
    expect(await readAll(client)).toEqual(messages(1, 1));
  });

  test('is aborted by its signal', async () => {
    const { network, client } = await connected();
    network.link.client.vanish();
    const stop = new AbortController();
    const closing = client.close(1000, '', { signal: stop.signal });
    stop.abort(new Error('enough'));
    await expect(closing).rejects.toThrow('enough');
    expect((await client.closed).error.code).toBe('FW_ABORTED');
    await expectNothingLeft(network);
  });

  test('from inside a listener ends once, after the last message', async () => {
    const { network, client, server } = await connected();
    const seen = [];
    server.on('message', ({ data }) => seen.push(data[0]) && server.abort());
    server.on('close', () => seen.push('close'));
    for (const bytes of messages(3, 1)) client.send(bytes);
    await expectNothingLeft(network);
    expect(seen).toEqual([0, 1, 2, 'close']);
  });
});

describe('Error frames', () => {
  test('carry a code and text, in order with the messages', async () => {
    const { client, server } = await connected();
    const seen = record(client, 'message');
    client.on('error', (error) => seen.push(error));
    server.send('a');
    server.sendError(4_000_000_000, 'déjà vu');
    server.send('b');
    await pass(100);
    expect(seen).toMatchObject([
      { type: 'binary' },
      { errorCode: 4_000_000_000, text: 'déjà vu' },
      { type: 'binary' },
    ]);
    expect(client.state).toBe('open');
  });

  test('close the channel if nobody listens', async () => {
    const { network, client, server } = await connected();
    server.sendError(7, 'no');
    await expect(until(client.receive())).rejects.toMatchObject({
      code: 'FW_CHANNEL_REMOTE_ERROR',
      errorCode: 7,
    });
    expect(await until(server.closed)).toMatchObject({ code: 1007, reason: 'FW_CHANNEL_REMOTE_ERROR' });
    await expectNothingLeft(network);
  });
});

test('a message that fails to decode after the peer has closed is still reported', async () => {
  const validate = () => new Promise((resolve) => setTimeout(resolve, 500, { issues: [{ message: 'no' }] }));
  const define = (check) =>
    defineProtocol({
      name: 'slow',
      version: 1,
      messages: { note: { '~standard': { version: 1, vendor: 'test', validate: check } } },
      codecs: [json()],
    });
  const { client, server } = await connected({
    protocol: define((value) => ({ value })),
    client: { protocol: define(validate) },
  });
  const seen = record(client, 'message');
  server.send('note', 1);
  server.close();
  expect((await until(client.closed)).error).toMatchObject({ name: 'CodecError' });
  expect(seen).toEqual([]);
});

test('a server that stops delivers what was sent, and claims no handshake', async () => {
  const { network, client, server } = await connected();
  server.send('last');
  await until(network.table.close());
  expect(await server.closed).toEqual({
    code: 1001,
    reason: '',
    handshakeCompleted: false,
    initiator: 'local',
    unconfirmed: 0,
  });
  expect((await client.receive()).data).toEqual(new TextEncoder().encode('last'));
  client.abort();
});
