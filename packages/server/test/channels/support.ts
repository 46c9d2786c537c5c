import { EventEmitter, on, once } from 'node:events';
import { ControlCommand, FrameParser, FrameType, FrameWriter } from '@framewire/framing';
import { openChannel } from 'framewire/channel';
import { serveChannels } from 'framewire/server';
import { onTestFinished } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { commandFrame } from '../../../channel/src/command.ts';
import { authFrame, limitFields, negotiateFrame } from '../../../channel/src/opening/steps.ts';
import * as Tag from '../../../channel/src/tags.ts';
import { AUTH_HELLO } from '../../../channel/src/wire.ts';

export const KEY = 'k3y-0123456789-abcdefghijklmnopq';
export const OTHER_KEY = 'other-0123456789-abcdefghijklmno';
export const REFUSED = { code: 'FW_CHANNEL_AUTH_REFUSED' };

export const text = ({ data }) => Buffer.from(data).toString();
export const event = (channel, name) => new Promise((resolve) => channel.once(name, resolve));
export const failure = (promise) =>
  promise.then(
    () => Promise.reject(new Error('It did not fail')),
    (error) => error,
  );

/** A callback that keeps what it is given, and lets a test wait for each call. */
function recorder() {
  const emitter = new EventEmitter();
  const calls = on(emitter, 'call');
  const all = [];
  const record = (value) => {
    all.push(value);
    emitter.emit('call', value);
  };
  return { all, record, next: async () => (await calls.next()).value[0] };
}

export async function serve(options = {}) {
  const [accepted, errors, refusals] = [recorder(), recorder(), recorder()];
  const server = await serveChannels({
    onChannel: accepted.record,
    onError: errors.record,
    onRefusal: refusals.record,
    ...options,
  });
  onTestFinished(server.close);
  return Object.assign(server, { accepted, errors, refusals });
}

export async function open(url, options = {}) {
  const channel = await openChannel(url, { initialDelayMs: 1, maxDelayMs: 20, ...options });
  onTestFinished(() => channel.abort());
  return channel;
}

export async function echo(channel) {
  for await (const { data } of channel) await channel.send(data);
}

export async function roundTrip(channel, message = 'hello') {
  await channel.send(message);
  return text(await channel.receive());
}

/** Starts a Node server on loopback, and gives its port. */
export async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.closeAllConnections?.();
    server.close();
  });
  return server.address().port;
}

export function parse(messages) {
  const parser = new FrameParser();
  parser.push(Buffer.concat(messages));
  return [...parser];
}

export function encode(frames, writer = new FrameWriter()) {
  return Buffer.concat(frames.map(({ type, flags, payload }) => writer.encode(payload, { type, flags })));
}

/** What a client sends first. */
export function opening({ wireVersion = 1, token = undefined } = {}) {
  return [
    commandFrame(ControlCommand.Connect, [
      [Tag.WireVersion, wireVersion],
      [Tag.Nonce, new Uint8Array(32)],
      ...limitFields({ windowBytes: 65_536, maxMessageBytes: 65_536 }),
    ]),
    negotiateFrame(undefined),
    authFrame(AUTH_HELLO, [[Tag.Token, token]]),
  ];
}

export const FIRST_ACK = commandFrame(ControlCommand.Ack, [
  [Tag.Received, 0],
  [Tag.Consumed, 0],
]);
export const DATA = { type: FrameType.Data, flags: 0, payload: Buffer.from('early') };

/** A bare WebSocket that sends these messages. `ended` gives its close code and the types of the frames it got. */
export async function bare(url, messages = []) {
  const socket = new WebSocket(url);
  onTestFinished(() => socket.terminate());
  const got = [];
  socket.on('message', (data) => got.push(data));
  const ended = event(socket, 'close').then((code) => ({ code, types: parse(got).map(({ type }) => type) }));
  await once(socket, 'open');
  for (const message of messages) socket.send(message);
  return { socket, ended };
}

/** Stands between the ends. It records each link, and can cut them or rewrite the client's frames. */
export async function relay(target, rewrite = (frame) => [frame]) {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(server, 'listening');
  const links = [];
  server.on('connection', (near) => {
    const link = { up: [], down: [] };
    links.push(link);
    const far = new WebSocket(target);
    const [parser, writer] = [new FrameParser(), new FrameWriter()];
    const opened = event(far, 'open');
    near.on('message', async (data) => {
      link.up.push(data);
      parser.push(data);
      const bytes = encode(
        [...parser].flatMap((frame) => rewrite(frame)),
        writer,
      );
      await opened;
      far.send(bytes);
    });
    far.on('message', (data) => {
      link.down.push(data);
      near.send(data);
    });
    near.on('error', () => {}).on('close', () => far.terminate());
    far.on('error', () => {}).on('close', () => near.close());
  });
  const cut = () => {
    for (const client of server.clients) client.terminate();
  };
  onTestFinished(() => {
    cut();
    server.close();
  });
  return { url: `ws://127.0.0.1:${server.address().port}`, links, cut };
}
