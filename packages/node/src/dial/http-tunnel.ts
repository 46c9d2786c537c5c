import { isIPv6 } from 'node:net';
import { ConnectError, HandshakeError } from '@framewire/core';
import { encodeRequest, withCredentials } from '@framewire/rfc6455';
import type { Address } from './address.ts';
import type { Attempt } from './attempt.ts';
import type { DialWire } from './dial-wire.ts';
import type { ChosenProxy } from './proxy-choice.ts';
import { proxyAuthError, proxyProtocolError } from './proxy-errors.ts';
import { readHead } from './read-response.ts';

/** Asks an HTTP proxy for a tunnel (RFC 9110 section 9.3.6), for ws as well as wss (RFC 6455 section 4.1). */
export async function openHttpTunnel(
  attempt: Attempt,
  wire: DialWire,
  proxy: ChosenProxy,
  { host, port }: Address,
): Promise<void> {
  const { context } = attempt;
  const authority = `${isIPv6(host) ? `[${host}]` : host}:${port}`;
  const headers = withCredentials(proxy.headers, 'Proxy-Authorization', proxy.url);
  wire.socket.write(encodeRequest('CONNECT', authority, authority, headers));
  const response = await readHead(attempt, wire, context).catch((error: unknown) => {
    throw error instanceof HandshakeError ? proxyProtocolError('HTTP', context, error) : error;
  });
  const { status } = response;
  if (status >= 200 && status < 300) return;
  // Some proxies, tinyproxy among them, answer a wrong password with 401.
  if (status === 407 || status === 401) {
    throw proxyAuthError({ ...context, status, challenge: response.headers['proxy-authenticate'] });
  }
  throw new ConnectError(
    'FW_CONNECT_PROXY_STATUS',
    `The proxy answered ${status} instead of opening a tunnel`,
    {
      context: { ...context, status },
      rfc: [9110, '9.3.6'],
      help: [
        status >= 500
          ? 'Check that the server is running and that the proxy can reach it.'
          : 'Check that the proxy allows CONNECT to that host and port. Many allow only port 443.',
      ],
    },
  );
}
