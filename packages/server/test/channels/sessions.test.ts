import { describe, expect, it } from 'vitest';
import { Command } from '../../../channel/src/command.ts';
import * as Tag from '../../../channel/src/tags.ts';
import { echo, event, failure, open, parse, REFUSED, relay, roundTrip, serve, text } from './support.ts';

/** A channel whose link can be cut. It stays away from `leave` until `comeBack`. */
async function connected(serverOptions = {}, clientOptions = {}) {
  const server = await serve(serverOptions);
  const tap = await relay(server.url);
  let gate = Promise.resolve(tap.url);
  let release = () => {};
  const channel = await open(() => gate, clientOptions);
  const served = await server.accepted.next();
  async function leave() {
    gate = new Promise((resolve) => {
      release = resolve;
    });
    tap.cut();
    await Promise.all([event(channel, 'disconnect'), event(served, 'disconnect')]);
  }
  function comeBack(url = tap.url) {
    release(url);
    return event(channel, 'reconnect');
  }
  return { server, tap, channel, served, leave, comeBack };
}

/** Connects as one identity, and comes back as another. */
async function returningAs(first, second) {
  const identities = [first, second];
  const pair = await connected({ authenticate: () => identities.shift() });
  await pair.leave();
  await pair.served.send('private');
  return { ...pair, reconnection: await pair.comeBack() };
}

describe('the resume token', () => {
  it('is 32 bytes, and new for each session', async () => {
    const tap = await relay((await serve()).url);
    await Promise.all([open(tap.url), open(tap.url)]);
    const tokens = tap.links.map(({ down }) => new Command(parse(down)[0].payload).bytes(Tag.ResumeToken));
    expect(tokens.map(({ length }) => length)).toEqual([32, 32]);
    expect(tokens[0]).not.toEqual(tokens[1]);
  });

  it.each([
    ['one', 'one'],
    [
      { id: 1n, role: 'reader' },
      { id: 1n, role: 'writer' },
    ],
    [
      { sub: 'a', iss: 'x', exp: 1 },
      { sub: 'a', iss: 'x', exp: 2 },
    ],
  ])('resumes for the same identity: %o', async (first, second) => {
    const { reconnection, channel, served, server } = await returningAs(first, second);
    expect(reconnection).toEqual({ resumed: true, unconfirmed: 0 });
    expect(text(await channel.receive())).toBe('private');
    expect(served.identity).toBe(second);
    expect(server.accepted.all).toHaveLength(1);
  });

  it.each([
    ['one', 'two'],
    [{ id: 1 }, { id: 2 }],
    [{ id: 'a' }, { sub: 'a' }],
    [
      { sub: 'a', iss: 'x' },
      { sub: 'a', iss: 'y' },
    ],
    [
      { id: null, name: 'a' },
      { id: null, name: 'b' },
    ],
  ])('is worthless to another identity: %o and %o', async (first, second) => {
    const { reconnection, channel, served, server } = await returningAs(first, second);
    expect(reconnection.resumed).toBe(false);
    await (await server.accepted.next()).send('fresh');
    expect(text(await channel.receive())).toBe('fresh');
    expect([served.state, served.identity, served.unconfirmed]).toEqual(['reconnecting', first, 1]);
  });

  it.each([[new Map([['id', 1]])], [{ user: new Set([1]) }], [() => {}]])(
    'is not bound to %o, which would look like any other',
    async (identity) => {
      const server = await serve({ authenticate: () => identity });
      await expect(open(server.url)).rejects.toMatchObject({ code: 'FW_CHANNEL_SERVER_FAILED' });
      expect((await server.errors.next()).code).toBe('FW_USAGE_IDENTITY');
    },
  );

  it('is no credential: a client that is refused on its return ends', async () => {
    const answers = [true, false];
    const { tap, channel } = await connected({ authenticate: () => answers.shift() });
    tap.cut();
    expect((await channel.closed).error).toMatchObject(REFUSED);
  });
});

describe('a session', () => {
  it('expires after resumeMs, and both sides count what was unconfirmed', async () => {
    const { server, channel, served, leave, comeBack } = await connected({ resumeMs: 200 });
    await leave();
    await Promise.all([channel.send('a'), channel.send('b'), served.send('c')]);
    expect(await served.closed).toMatchObject({ unconfirmed: 1, error: { code: 'FW_CHANNEL_EXPIRED' } });
    expect(server.channels).toEqual([]);
    expect(await comeBack()).toEqual({ resumed: false, unconfirmed: 2 });
    await channel.send('new');
    expect(text(await (await server.accepted.next()).receive())).toBe('new');
  });

  it('counts towards maxSessions while it waits, and can resume on a full server', async () => {
    const { server, channel, served, leave, comeBack } = await connected({ maxSessions: 1 });
    await leave();
    expect((await failure(open(server.url))).code).toBe('FW_CHANNEL_SERVER_FULL');
    expect((await comeBack()).resumed).toBe(true);
    await Promise.all([channel.close(), served.closed]);
    expect((await open(server.url)).state).toBe('open');
  });

  it('is unknown to another server', async () => {
    const { channel, leave, comeBack } = await connected();
    await leave();
    await channel.send('lost');
    expect(await comeBack((await serve({ onChannel: echo })).url)).toEqual({
      resumed: false,
      unconfirmed: 1,
    });
    expect(await roundTrip(channel)).toBe('hello');
  });

  it('delivers what was sent before a restart, and the client finds the new server', async () => {
    const server = await serve();
    const channel = await open(server.url);
    const reconnected = event(channel, 'reconnect');
    (await server.accepted.next()).send('last');
    await server.close();
    await serve({ port: Number(new URL(server.url).port), onChannel: echo });
    expect(await reconnected).toEqual({ resumed: false, unconfirmed: 0 });
    expect(text(await channel.receive())).toBe('last');
    expect(await roundTrip(channel)).toBe('hello');
  });
});
