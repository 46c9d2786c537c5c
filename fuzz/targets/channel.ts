// An input is a script of frames: type, flags, a two-byte length and the payload. They are given sound
// checksums and numbers on the way, so that mutations reach the opening and the session.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { ControlCommand, FrameFlag, FrameType, FrameWriter } from 'framewire/framing';
import { commandFrame } from '../../packages/channel/src/command.ts';
import {
  type Channel,
  channelSettings,
  openChannelWith,
  SessionTable,
} from '../../packages/channel/src/index.ts';
import { authFrame, limitFields, negotiateFrame } from '../../packages/channel/src/opening/steps.ts';
import { disconnectFrame } from '../../packages/channel/src/session/session.ts';
import * as Tag from '../../packages/channel/src/tags.ts';
import { AUTH_HELLO, WIRE_VERSION } from '../../packages/channel/src/wire.ts';
import { type BareSocket, deferred, ignore, type Message } from '../../packages/core/src/index.ts';
import type { BareFrame } from '../../packages/framing/src/index.ts';
import { codeOf, join, outcomeOf, type Target } from '../target.ts';

const LIMITS = { windowBytes: 4096, maxMessageBytes: 2048 };
const TYPES = Object.values(FrameType);

class ScriptedPeer implements BareSocket {
  readonly bufferedBytes = 0;
  readonly #closed = deferred<{ error?: Error }>();
  readonly closed = this.#closed.promise;
  readonly send = ignore;
  #listener: (message: Message) => void = ignore;

  on(_event: 'message', listener: (message: Message) => void): void {
    this.#listener = listener;
  }

  close(): void {
    this.#closed.resolve({});
  }

  abort(): void {
    this.close();
  }

  async play(script: Uint8Array): Promise<void> {
    const writer = new FrameWriter();
    for (let at = 0; at + 4 <= script.length; ) {
      const type = TYPES.find((each) => each === script[at]) ?? FrameType.Control;
      const length = (script[at + 2] << 8) | script[at + 3];
      const payload = script.subarray(at + 4, at + 4 + length);
      // The writer refuses to make a KeepAlive with a payload.
      const carried = type === FrameType.KeepAlive ? join() : payload;
      const data = writer.encode(carried, { type, flags: script[at + 1] & 7 });
      await nextTurn();
      this.#listener({ type: 'binary', data });
      at += 4 + length;
    }
    await nextTurn();
  }
}

function script(...frames: BareFrame[]): Uint8Array {
  return join(
    ...frames.map(({ type, flags, payload }) =>
      join(Uint8Array.of(type, flags, payload.length >> 8, payload.length), payload),
    ),
  );
}

function ack(received: number): BareFrame {
  return commandFrame(ControlCommand.Ack, [
    [Tag.Received, received],
    [Tag.Consumed, 0],
  ]);
}

const CONNECT = commandFrame(ControlCommand.Connect, [
  [Tag.WireVersion, WIRE_VERSION],
  [Tag.Nonce, new Uint8Array(32)],
  [Tag.ResumeToken, new Uint8Array(32)],
  ...limitFields(LIMITS),
]);
const DATA: BareFrame = { type: FrameType.Data, flags: 0, payload: join('message') };
const SESSIONS: BareFrame[][] = [
  [ack(0), DATA, ack(0), disconnectFrame(1000, 'bye', false)],
  [
    ack(0),
    { type: FrameType.Data, flags: FrameFlag.Batch, payload: join('\0\x03one\0\0\0\x03two') },
    commandFrame(ControlCommand.Ping, [[Tag.Payload, 'ping']]),
    commandFrame(ControlCommand.Pong, [[Tag.Payload, 'pong']]),
    { type: FrameType.KeepAlive, flags: 0, payload: join() },
    { type: FrameType.Error, flags: 0, payload: join('code', 'text') },
    DATA,
  ],
];

/** `open` starts one end on the peer's link, and hands over its channel if it comes to have one. */
function channelTarget(
  opening: BareFrame[],
  open: (peer: ScriptedPeer, onChannel: (channel: Channel) => void) => Promise<unknown>,
): Target {
  return {
    seeds: SESSIONS.map((session) => script(...opening, ...session)),
    run: (input) =>
      outcomeOf(async (items) => {
        const peer = new ScriptedPeer();
        let channel: Channel | undefined;
        const opened = open(peer, (given) => {
          channel = given;
          given.on('error', (error) => items.push(codeOf(error)));
          given.on('message', ({ data }) => items.push(data));
          given.on('disconnect', codeOf);
          // A frame for the peer to confirm, within any limit that it may set.
          given.send('').catch(codeOf);
        });
        opened.catch(ignore);
        await peer.play(input);
        const endedByItself = channel?.state === 'closed';
        channel?.abort();
        peer.close();
        await opened;
        const error = (await channel?.closed)?.error;
        if (error && endedByItself) throw error;
      }),
  };
}

export const channelTargets: Record<string, Target> = {
  'channel-server': channelTarget(
    [CONNECT, negotiateFrame(undefined), authFrame(AUTH_HELLO, [[Tag.Token, 'token']])],
    async (peer, onChannel) => {
      const table = new SessionTable({
        ...channelSettings(LIMITS),
        protocols: [],
        sharedKeys: undefined,
        resumeMs: 1000,
        maxSessions: 1,
        onChannel,
      });
      await table.accept(peer, () => true);
      await peer.closed;
      await table.close();
    },
  ),
  'channel-client': channelTarget([CONNECT, negotiateFrame(undefined)], async (peer, onChannel) => {
    onChannel(
      await openChannelWith<undefined>(async () => peer, [], 'ws://127.0.0.1/', {
        ...LIMITS,
        maxAttempts: 1,
      }),
    );
  }),
};
