import fc from 'fast-check';
import { connect, WebSocketFrame } from 'framewire';
import { expect, it, vi } from 'vitest';
import { LARGE, MIB } from '../sending/support.ts';
import { closeFrame, frame, OP } from '../support/raw-frames.ts';
import { scriptedServer } from '../support/scripted-server.ts';
import { elapse, fakeTimeouts, turns, until } from '../support/waiting.ts';

async function* chunks(fails) {
  yield 'a';
  await turns(1);
  if (fails) throw new Error('the source failed');
  yield 'b';
}

// These reject only because the connection ended, so nobody need handle them.
const QUIET_CALLS = {
  send: (ws) => ws.send('text'),
  sendLarge: (ws) => ws.send(LARGE.subarray(0, 3 * MIB)),
  sendBlob: (ws) => ws.send(new Blob(['blob'])),
  sendStream: (ws) => ws.sendStream(chunks(false)),
  pong: (ws) => ws.sendFrame(WebSocketFrame.pong()),
  ping: (ws) => ws.ping(),
  receive: (ws) => ws.receive(),
  close: (ws) => ws.close(),
};
const OTHER_CALLS = {
  failingStream: (ws) => ws.sendStream(chunks(true)),
  stoppableStream: (ws, signal) => ws.sendStream(chunks(false), { signal }),
  stoppableSend: (ws, signal) => ws.send(LARGE.subarray(0, 300_000), { signal }),
  firstFragment: (ws) => ws.sendFrame(WebSocketFrame.text('first', { fin: false })),
  lastFragment: (ws) => ws.sendFrame(WebSocketFrame.continuation('last')),
};
const EVENTS = {
  turn: () => turns(2),
  time: () => elapse(400),
  signal: ({ stop }) => stop.abort(),
  peerStalls: ({ peer }) => void peer.socket.pause(),
  peerReads: ({ peer }) => void peer.socket.resume(),
  peerSends: ({ peer }) => void peer.write(frame(OP.text, 'hi'), frame(OP.ping)),
};
const ENDINGS = {
  abort: ({ ws }) => ws.abort(),
  peerCloses: ({ peer }) => void peer.write(closeFrame(1001)),
  peerMisbehaves: ({ peer }) => void peer.write(frame(3)),
  peerEnds: ({ peer }) => void peer.socket.end(),
  peerDies: ({ peer }) => void peer.socket.destroy(),
};

const oneOf = (table, weight) => ({ arbitrary: fc.constantFrom(...Object.keys(table)), weight });
const step = fc.oneof(oneOf(QUIET_CALLS, 6), oneOf(OTHER_CALLS, 3), oneOf(EVENTS, 6), oneOf(ENDINGS, 1));
const options = fc.record({
  fragmentBytes: fc.constantFrom(undefined, 70_001),
  maxBufferedBytes: fc.constantFrom(undefined, 4 * MIB),
  heartbeat: fc.constantFrom(false, { intervalMs: 300, timeoutMs: 300 }),
});

function expectValidSequence(frames) {
  let insideMessage = false;
  let closed = false;
  for (const { opcode, fin, rsv } of frames) {
    expect([rsv, Object.values(OP).includes(opcode)]).toEqual([0, true]);
    // Only the answer to a Ping may follow our Close.
    if (closed) expect(opcode).toBe(OP.pong);
    closed ||= opcode === OP.close;
    if (opcode >= OP.close) continue;
    expect(opcode === OP.continuation).toBe(insideMessage);
    insideMessage = !fin;
  }
}

const openSockets = () => process.getActiveResourcesInfo().filter((name) => name === 'TCPSocketWrap').length;

it('settles everything and leaves nothing behind, after any order of calls and failures', async () => {
  fakeTimeouts();
  const server = await scriptedServer();
  const socketsBefore = openSockets();
  const property = fc.asyncProperty(
    options,
    fc.array(step, { maxLength: 25, size: 'max' }),
    async (given, steps) => {
      const [peer, ws] = await Promise.all([server.nextPeer(), connect(server.url, given)]);
      const stop = new AbortController();
      const onClose = vi.fn();
      ws.on('close', onClose);
      const promises = [];
      for (const name of steps) {
        if (name in QUIET_CALLS) promises.push(QUIET_CALLS[name](ws));
        else if (name in OTHER_CALLS) promises.push(OTHER_CALLS[name](ws, stop.signal).catch(() => {}));
        else {
          const waiting = (EVENTS[name] ?? ENDINGS[name])({ ws, peer, stop });
          if (waiting) await waiting;
        }
      }
      ws.close();
      peer.socket.resume();
      while (onClose.mock.calls.length === 0) await elapse(2_500);
      await peer.ended;
      peer.socket.destroy();
      // Vitest fails the run for any rejection that is still unhandled after this.
      await turns(2);
      for (const { reason } of await Promise.allSettled(promises)) {
        if (reason) expect(reason.code).toMatch(/^FW_(?!INTERNAL)/);
      }
      expect(onClose.mock.calls).toEqual([[await ws.closed]]);
      expectValidSequence(peer.frames);
      expect([vi.getTimerCount(), ws.bufferedBytes]).toEqual([0, 0]);
      await until(() => openSockets() === socketsBefore);
    },
  );
  await fc.assert(property, { seed: 6455, numRuns: 200 });
});
