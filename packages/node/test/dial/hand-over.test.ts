import { execFileSync } from 'node:child_process';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createCertificate } from '../../../../test/support/certificates.ts';
import { lacks } from '../../../../test/support/tools.ts';
import { Attempt } from '../../src/dial/attempt.ts';
import { dial } from '../../src/dial/index.ts';
import { HI, lookup, open, startProxy, startServer, startSocksProxy, switching } from './peers.ts';

const certificate = createCertificate();
const lacksPython = lacks('python3');
const startHttpsProxy = () => startProxy({ tls: certificate });

/** Asks the kernel. Node cannot read a socket option, so a child process that shares the socket does. */
function hasNoDelay(socket) {
  const script = 'from socket import *; print(socket(fileno=3).getsockopt(IPPROTO_TCP, TCP_NODELAY))';
  const stdio = ['ignore', 'pipe', 'inherit', socket._handle.fd];
  return Number(execFileSync('python3', ['-S', '-c', script], { stdio })) > 0;
}

describe.each([
  ['ws', false, undefined],
  ['wss', true, undefined],
  ['ws through an HTTP proxy', false, startProxy],
  ['wss through an HTTP proxy', true, startProxy],
  ['ws through an HTTPS proxy', false, startHttpsProxy],
  ['wss through an HTTPS proxy', true, startHttpsProxy],
  ['ws through a SOCKS5 proxy', false, startSocksProxy],
  ['wss through a SOCKS5 proxy', true, startSocksProxy],
])('the link for %s', (_, secure, startItsProxy) => {
  async function start(answer) {
    const server = await startServer(answer, { tls: secure ? certificate : undefined });
    const proxy = (await startItsProxy?.())?.url;
    return { server, options: { proxy, lookup, tls: { ca: certificate.ca } } };
  }

  it.each([0, 4, 600_000])('loses none of %i bytes, nor the close, that come with the 101', async (count) => {
    const bytes = Array.from({ length: count }, (_zero, index) => String.fromCharCode(index % 251)).join('');
    const { server, options } = await start((request) =>
      request.socket.end(switching(request) + bytes, 'latin1'),
    );
    const clients = await Promise.all([open(server.url, options), open(server.url, options)]);
    for (const client of clients) {
      expect(client.link.socket.isPaused()).toBe(true);
      expect((await client.readToEnd()) === bytes).toBe(true);
    }
  });

  it('tells its reader when the connection breaks', async () => {
    const { server, options } = await start();
    const client = await open(server.url, options);
    await client.read();
    server.sockets[0].destroy();
    expect(await client.readToEnd()).toBe(HI);
  });

  it('closes every layer when it is destroyed', async () => {
    const { server, options } = await start();
    (await open(server.url, options)).link.socket.destroy();
    expect(await server.allClosed()).toHaveLength(1);
  });

  it.skipIf(lacksPython)("has Nagle's algorithm off, so a ping never waits behind a small send", async () => {
    const { server, options } = await start();
    const { socket } = (await open(server.url, options)).link;
    expect(hasNoDelay(socket)).toBe(true);
    // The same question gets the other answer from a socket that has it on.
    expect(hasNoDelay(server.sockets[0].setNoDelay(true).setNoDelay(false))).toBe(false);
  });

  it('keeps nothing of the handshake alive', async () => {
    const { server, options } = await start();
    const enter = Attempt.prototype.enter;
    const watched = [];
    Attempt.prototype.enter = function (step) {
      watched.push(new WeakRef(this));
      enter.call(this, step);
    };
    const link = await dial(server.url.replace('127.0.0.1', 'localhost'), options)
      .then(({ link, head, response }) => {
        watched.push(new WeakRef(head), new WeakRef(response));
        return link;
      })
      .finally(() => {
        Attempt.prototype.enter = enter;
      });
    onTestFinished(() => void link.socket.destroy());
    await nextTurn();
    globalThis.gc();
    expect(watched.filter((reference) => reference.deref())).toEqual([]);
    expect(link.socket.destroyed).toBe(false);
  });
});
