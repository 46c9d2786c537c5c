import { once } from 'node:events';
import { createRequire } from 'node:module';
import { setTimeout as inTimer } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { connect } from 'framewire';
import { expect, it, onTestFinished } from 'vitest';
import { createCertificate } from '../../../../test/support/certificates.ts';

const certificate = createCertificate();

// On a thread of its own, so that it can answer while the client's event loop stands still.
const SERVER = `
  const { parentPort, workerData: { certificate, finished, wsPath } } = require('node:worker_threads');
  const server = require('node:https').createServer(certificate);
  new (require(wsPath).WebSocketServer)({ server }).on('connection', (_, { socket }) =>
    socket.on('finish', () => {
      Atomics.store(finished, 0, 1);
      Atomics.notify(finished, 0);
    }),
  );
  server.listen(0, '127.0.0.1', () => parentPort.postMessage(server.address().port));
`;

it("completes the handshake when the server's Close and FIN come before TLS confirms our write", async () => {
  const finished = new Int32Array(new SharedArrayBuffer(4));
  const wsPath = createRequire(import.meta.url).resolve('ws');
  const worker = new Worker(SERVER, {
    eval: true,
    execArgv: [],
    workerData: { certificate, finished, wsPath },
  });
  onTestFinished(() => worker.terminate());
  const [port] = await once(worker, 'message');
  const ws = await connect(`wss://127.0.0.1:${port}`, { tls: { ca: certificate.ca } });
  onTestFinished(() => ws.abort());
  await ws.ping({ timeoutMs: 30_000 });

  // After timers the loop reads, and only then confirms writes.
  await inTimer(1);
  const closing = ws.close(1000);
  expect(Atomics.wait(finished, 0, 0, 30_000)).not.toBe('timed-out');
  expect(await closing).toEqual({ code: 1000, reason: '', handshakeCompleted: true, initiator: 'local' });
  expect(ws.state).toBe('closed');
});
