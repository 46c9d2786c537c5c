import { once } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import { connect } from 'framewire';
import { expect, it, onTestFinished } from 'vitest';
import { WebSocketServer } from 'ws';
import { listen } from '../dial/peers.ts';
import { elapse, fakeTimeouts, until } from '../support/waiting.ts';

/** A TCP relay. Once silenced it forwards nothing, and sends neither side a FIN or an RST. */
async function startRelay(port, silence) {
  const pipes = [];
  const relay = await listen(
    net.createServer((near) => {
      const far = net.connect(port, '127.0.0.1').on('error', () => {});
      onTestFinished(() => void far.destroy());
      near.pipe(far).pipe(near);
      pipes.push(near, far);
    }),
  );
  return {
    url: `ws://127.0.0.1:${relay.port}`,
    goSilent() {
      for (const socket of pipes) silence(socket.unpipe());
    },
  };
}

it.each([
  ['stops reading', (socket) => socket.pause()],
  ['reads and discards', (socket) => socket.resume()],
])('the heartbeat ends a connection whose relay %s, though the server lives', async (_, silence) => {
  fakeTimeouts();
  const server = http.createServer();
  const accepted = once(new WebSocketServer({ server }), 'connection');
  const relay = await startRelay((await listen(server)).port, silence);
  const ws = await connect(relay.url, { heartbeat: true });
  onTestFinished(() => ws.abort());
  const [peer] = await accepted;

  await elapse(20_000);
  await until(() => ws.rtt.count === 1);

  relay.goSilent();
  peer.send('never arrives');
  const read = ws.receive();
  await elapse(20_000);
  await elapse(9_999);
  expect(ws.state).toBe('open');
  // The few bytes written since the last Pong excuse less than a millisecond more.
  await elapse(1);
  expect([ws.state, peer.readyState]).toEqual(['aborted', peer.OPEN]);

  const error = { code: 'FW_HEARTBEAT_TIMEOUT' };
  expect(await ws.closed).toMatchObject({ code: 1006, handshakeCompleted: false, error });
  await expect(read).rejects.toMatchObject(error);
  expect(ws.rtt).toMatchObject({ count: 1, lost: 1 });
});
