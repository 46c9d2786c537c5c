import { isIPv4, isIPv6 } from 'node:net';
import { ConnectError, concatBytes, type ErrorCode, encodeText, UsageError } from '@framewire/core';
import { decodeUserInfo } from '@framewire/rfc6455';
import type { Address } from './address.ts';
import type { Attempt } from './attempt.ts';
import type { DialWire } from './dial-wire.ts';
import { proxyAuthError, proxyProtocolError } from './proxy-errors.ts';

const VERSION = 5;
const PASSWORD_VERSION = 1;
const CONNECT = 1;
const SUCCESS = 0;
const Method = { none: 0, password: 2 } as const;
const AddressType = { ipv4: 1, name: 3, ipv6: 4 } as const;

// RFC 1928 section 6.
const REFUSALS: Readonly<Record<number, [code: ErrorCode, meaning: string]>> = {
  1: ['FW_CONNECT_SOCKS_FAILED', 'it failed'],
  2: ['FW_CONNECT_SOCKS_FORBIDDEN', 'its rules forbid the connection'],
  3: ['FW_CONNECT_SOCKS_UNREACHABLE', "it cannot reach the server's network"],
  4: ['FW_CONNECT_SOCKS_UNREACHABLE', 'it cannot resolve or reach the server'],
  5: ['FW_CONNECT_SOCKS_REFUSED', 'the server refused the connection'],
  6: ['FW_CONNECT_SOCKS_UNREACHABLE', 'its attempt timed out'],
  7: ['FW_CONNECT_SOCKS_UNSUPPORTED', 'it does not support CONNECT'],
  8: ['FW_CONNECT_SOCKS_UNSUPPORTED', 'it does not support that kind of address'],
};

/** Asks a SOCKS5 proxy for a tunnel (RFC 1928). A name is resolved by the proxy. */
export async function openSocksTunnel(
  attempt: Attempt,
  wire: DialWire,
  proxy: URL,
  target: Address,
): Promise<void> {
  const port = [target.port >> 8, target.port & 0xff];
  const request = Uint8Array.of(VERSION, CONNECT, 0, ...encodeHost(target.host), ...port);
  await authenticate(attempt, wire, proxy);

  wire.socket.write(request);
  const [version, reply] = await take(attempt, wire, 2);
  if (version !== VERSION) throw proxyProtocolError('SOCKS5', attempt.context);
  if (reply !== SUCCESS) {
    const [code, meaning] = REFUSALS[reply] ?? REFUSALS[1];
    throw new ConnectError(code, `The SOCKS proxy opened no tunnel: ${meaning}`, {
      context: { ...attempt.context, reply },
      rfc: [1928, '6'],
      help: ['Check that the server is running, and that the proxy can and may reach it.'],
    });
  }
  // The address that the proxy bound is of no use, but must be taken off the stream.
  const [, type] = await take(attempt, wire, 2);
  if (type === AddressType.ipv4) await take(attempt, wire, 4 + 2);
  else if (type === AddressType.ipv6) await take(attempt, wire, 16 + 2);
  else if (type === AddressType.name) await take(attempt, wire, (await take(attempt, wire, 1))[0] + 2);
  else throw proxyProtocolError('SOCKS5', attempt.context);
}

async function authenticate(attempt: Attempt, wire: DialWire, { username, password }: URL): Promise<void> {
  const methods: number[] = username || password ? [Method.none, Method.password] : [Method.none];
  // RFC 1929 section 2.
  const login = Uint8Array.of(
    PASSWORD_VERSION,
    ...counted(decodeUserInfo(username), "proxy's user name"),
    ...counted(decodeUserInfo(password), "proxy's password"),
  );
  wire.socket.write(Uint8Array.of(VERSION, methods.length, ...methods));
  const [version, method] = await take(attempt, wire, 2);
  if (version !== VERSION) throw proxyProtocolError('SOCKS5', attempt.context);
  if (!methods.includes(method)) throw proxyAuthError(attempt.context);
  if (method === Method.none) return;
  wire.socket.write(login);
  const [, status] = await take(attempt, wire, 2);
  if (status !== SUCCESS) throw proxyAuthError(attempt.context);
}

async function take(attempt: Attempt, wire: DialWire, count: number): Promise<Uint8Array> {
  let bytes = await attempt.read(wire);
  while (bytes.length < count) bytes = concatBytes([bytes, await attempt.read(wire)]);
  wire.unread(bytes.subarray(count));
  return bytes.subarray(0, count);
}

function counted(bytes: Uint8Array, name: string): number[] {
  if (bytes.length <= 0xff) return [bytes.length, ...bytes];
  throw new UsageError(
    'FW_USAGE_INVALID_PROXY',
    `The ${name} is longer than the 255 bytes that SOCKS5 allows`,
  );
}

function encodeHost(host: string): number[] {
  if (isIPv4(host)) return [AddressType.ipv4, ...host.split('.').map(Number)];
  if (!isIPv6(host)) return [AddressType.name, ...counted(encodeText(host), "server's name")];
  // A parsed URL writes every group in hex, so only `::` needs expanding.
  const [before, after = []] = host.split('::').map((half) => half.split(':').filter(Boolean));
  const groups = [...before, ...new Array(8 - before.length - after.length).fill('0'), ...after];
  return [AddressType.ipv6, ...Buffer.from(groups.map((group) => group.padStart(4, '0')).join(''), 'hex')];
}
