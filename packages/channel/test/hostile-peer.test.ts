import { ControlCommand, Frame, FrameFlag, FrameParser, FrameType, FrameWriter } from '@framewire/framing';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { commandFrame } from '../src/command.ts';
import * as Tag from '../src/tags.ts';
import { connected, expectNothingLeft, pass, record, until, useFakeClock } from './network.ts';

useFakeClock();

const LIMITS = { windowBytes: 2000, maxMessageBytes: 100_000 };
const { Batch, MoreFragments } = FrameFlag;
const data = (length, flags = 0, type = FrameType.Data) => ({ type, flags, payload: new Uint8Array(length) });
const ack = (received, consumed) =>
  commandFrame(ControlCommand.Ack, [
    [Tag.Received, received],
    [Tag.Consumed, consumed],
  ]);
const ping = (length) => commandFrame(ControlCommand.Ping, [[Tag.Payload, new Uint8Array(length)]]);
const disconnect = commandFrame(ControlCommand.Disconnect, [
  [Tag.Code, 1000],
  [Tag.Reason, ''],
]);
const fragment = data(65_536, MoreFragments);

/** Opens a channel, and then speaks to one side in place of the other, with sound and well-numbered frames. */
async function impersonate(side) {
  const { network, ...channels } = await connected({ both: LIMITS });
  const end = network.link[side];
  const parser = new FrameParser();
  for (const message of end.peer.sent) parser.push(message);
  const writer = new FrameWriter({ sequence: [...parser].length });
  network.reachable = false;
  end.vanish();
  channels[side === 'client' ? 'server' : 'client'].abort();
  const say = (frames) => {
    for (const { payload, type, flags } of frames)
      end.listener({ type: 'binary', data: writer.encode(payload, { type, flags }) });
  };
  return { network, end, say, channel: channels[side] };
}

describe.each(['client', 'server'])('the %s', (side) => {
  test.each([
    ['past the window', [data(2000), data(0)]],
    ['past the window', [data(65_536, Batch)]],
    ['larger than maxMessageBytes', [fragment, fragment]],
    ['a short fragment', [data(1, MoreFragments)]],
    ['inside another', [fragment, data(2, Batch)]],
    ['a batch is cut short', [data(1, Batch)]],
    ['flags of 1', [data(1, 1)]],
    ['an Auth frame', [data(1, 0, FrameType.Auth)]],
    ['no cipher agreed', [data(1, 0, FrameType.Encrypted)]],
    ['a command is cut short', [data(2, 0, FrameType.Control)]],
    ['missing or malformed', [commandFrame(ControlCommand.Ack, [])]],
    ['a frame that was not sent', [ack(5, 0)]],
    ['consumed more than it confirmed', [ack(0, 1)]],
    ['too long', [ping(126)]],
    ['after its Disconnect', [disconnect, data(1)]],
  ])('names the violation: %s', async (words, frames) => {
    const { network, channel, say } = await impersonate(side);
    say(frames);
    expect((await until(channel.closed)).error).toMatchObject({
      code: 'FW_CHANNEL_VIOLATION',
      message: expect.stringContaining(words),
    });
    await expectNothingLeft(network);
  });

  test.each([
    ['text', 'hello'],
    ['binary', new Uint8Array(128 * 1024 + 1)],
  ])('drops a link that brings a %s message which the protocol does not allow', async (type, data) => {
    const { channel, end } = await impersonate(side);
    const causes = record(channel, 'disconnect');
    end.listener({ type, data });
    expect(causes).toMatchObject([{ code: 'FW_CHANNEL_VIOLATION' }]);
  });

  test('drops a link whose peer asks for answers and does not read them', async () => {
    const { channel, end, say } = await impersonate(side);
    const causes = record(channel, 'disconnect');
    end.send = (bytes) => {
      end.bufferedBytes += bytes.length;
    };
    say(Array(10_000).fill(ping(125)));
    expect(causes).toMatchObject([{ code: 'FW_CHANNEL_VIOLATION' }]);
    expect(end.bufferedBytes).toBeLessThan(1_100_000);
  });

  test('keeps a bounded amount, settles every promise and ends with a coded error, whatever frames come', async () => {
    const value = fc.oneof(fc.nat(5), fc.nat(), fc.constant(2 ** 60), fc.uint8Array(), fc.boolean());
    const plausible = fc.oneof(
      fc.nat(1500).map((length) => data(length)),
      fc.nat(8).map((count) => data(2 * count, Batch)),
      fc.tuple(fc.nat(2), fc.constantFrom(0, 1128)).map(([received, consumed]) => ack(received, consumed)),
      fc.constantFrom(fragment, ping(8), disconnect, Frame.keepAlive(), Frame.error(1, 'no')),
    );
    const wild = fc.oneof(
      fc.record({ type: fc.constantFrom(1, 2, 3, 5, 6), flags: fc.nat(7), payload: fc.uint8Array() }),
      fc
        .tuple(fc.nat(17), fc.array(fc.tuple(fc.integer({ min: 12, max: 17 }), value)))
        .map(([command, fields]) => commandFrame(command, fields)),
    );
    const burst = fc.array(fc.oneof({ weight: 5, arbitrary: plausible }, wild), { maxLength: 6 });
    await fc.assert(
      fc.asyncProperty(fc.array(burst), fc.boolean(), async (bursts, hearsErrors) => {
        const { network, channel, say } = await impersonate(side);
        if (hearsErrors) record(channel, 'error');
        const pending = [channel.ping(), ...[1, 2, 3, 4].map(() => channel.send(new Uint8Array(1000)))];
        for (const frames of bursts) {
          await pass(1);
          say(frames);
        }
        const { error } = await until(channel.close());
        const failures = (await until(Promise.allSettled(pending))).map(({ reason }) => reason);
        let keptBytes = 0;
        const readToTheEnd = async () => {
          for (;;) keptBytes += (await channel.receive()).data.length + 128;
        };
        failures.push(error, await until(readToTheEnd().catch((end) => end)));
        for (const failure of failures.filter(Boolean)) expect(failure.code).toMatch(/^FW_/);
        expect(keptBytes).toBeLessThan(LIMITS.windowBytes + LIMITS.maxMessageBytes + 65_536);
        await expectNothingLeft(network);
      }),
      { seed: 8, numRuns: 300, endOnFailure: true },
    );
  });
});
