import type { Command } from 'commander';
import { type CloseResult, type ConnectOptions, connect, type NodeSocket } from 'framewire';
import { escapeControls, milliseconds, toJson, withoutSecrets } from './format.ts';
import { note } from './output.ts';
import { askPassphrase } from './passphrase.ts';
import { integer, MAX_MS, parseHeader, readFlagFile, repeated } from './values.ts';

/** How to reach a server. `ping` and `connect` share these, in wscat's spelling. */
export interface DialFlags {
  header?: string[];
  subprotocol?: string[];
  origin?: string;
  host?: string;
  auth?: string;
  ca?: string;
  cert?: string;
  key?: string;
  passphrase?: string | true;
  check: boolean;
  proxy?: string | false;
  location?: boolean;
  maxRedirects: number;
  compression?: boolean;
  connectTimeout: number;
  maxMessageBytes?: number;
  verbose?: boolean;
}

const SECRET_HEADER = /cookie|authorization|token|secret|key|session|location/;

export function addDialFlags(command: Command): Command {
  return command
    .optionsGroup('Connecting:')
    .option('-H, --header <name:value>', 'send a header; repeatable', repeated)
    .option('-s, --subprotocol <name>', 'offer a subprotocol; repeatable', repeated)
    .option('-o, --origin <origin>', 'send an Origin header')
    .option('--host <host>', 'send this Host header')
    .option('--auth <user:password>', 'use Basic authentication')
    .option('--ca <file>', 'trust this certificate authority')
    .option('--cert <file>', 'present this client certificate')
    .option('--key <file>', "the client certificate's key")
    .option('--passphrase [text]', "the key's passphrase; asked for if left out")
    .option('-n, --no-check', "do not check the server's certificate")
    .option('--proxy <url>', 'an http, https or socks5 proxy')
    .option('--no-proxy', 'ignore http_proxy, https_proxy and all_proxy')
    .option('-L, --location', 'follow redirects')
    .option('--max-redirects <n>', 'how many -L follows', integer(0), 10)
    .option('--compression', 'offer permessage-deflate')
    .option('--connect-timeout <ms>', 'the deadline for connecting', integer(1, MAX_MS), 30_000)
    .option('--max-message-bytes <n>', 'the largest message to take (default: 64 MiB)', integer(1))
    .option('-v, --verbose', "show the server's response headers");
}

function withScheme(address: string, scheme: string): string {
  return /^\s*[a-z][a-z\d+.-]*:\//i.test(address) ? address : `${scheme}://${address.trim()}`;
}

function headersOf({ header = [], origin, host, auth }: DialFlags): [string, string][] {
  const basic = auth && `Basic ${Buffer.from(auth).toString('base64')}`;
  let headers = header.map(parseHeader);
  for (const [name, value] of Object.entries({ Origin: origin, Host: host, Authorization: basic })) {
    if (value === undefined) continue;
    headers = [...headers.filter(([given]) => given.toLowerCase() !== name.toLowerCase()), [name, value]];
  }
  return headers;
}

async function tlsOf(flags: DialFlags): Promise<ConnectOptions['tls']> {
  const tls: ConnectOptions['tls'] = flags.check ? {} : { rejectUnauthorized: false };
  for (const name of ['ca', 'cert', 'key'] as const) {
    const path = flags[name];
    if (path !== undefined) tls[name] = readFlagFile(`--${name}`, path);
  }
  if (flags.passphrase) tls.passphrase = flags.passphrase === true ? await askPassphrase() : flags.passphrase;
  return tls;
}

function proxyOf({ proxy }: DialFlags): string | undefined {
  if (proxy === undefined) return 'env';
  return proxy ? withScheme(proxy, 'http') : undefined;
}

export async function dial(address: string, flags: DialFlags, more?: ConnectOptions): Promise<NodeSocket> {
  const ws = await connect(withScheme(address, 'ws'), {
    headers: headersOf(flags),
    protocols: flags.subprotocol,
    tls: await tlsOf(flags),
    proxy: proxyOf(flags),
    maxRedirects: flags.location ? flags.maxRedirects : 0,
    compression: flags.compression,
    connectTimeoutMs: flags.connectTimeout,
    maxMessageBytes: flags.maxMessageBytes,
    maxFrameBytes: flags.maxMessageBytes,
    ...more,
  });
  if (flags.verbose) {
    const { status, statusText, headers } = ws.response;
    note(escapeControls(`HTTP ${status} ${statusText}`));
    for (const [name, value] of Object.entries(headers)) {
      note(escapeControls(`  ${name}: ${SECRET_HEADER.test(name) ? '***' : value}`));
    }
  }
  return ws;
}

/** Where the socket leads, how long each step took, and what was agreed. */
export function describeOpening({ url, timings, protocol, extensions }: NodeSocket): string {
  const { dnsMs, tcpMs, tlsMs, upgradeMs } = timings;
  const steps = Object.entries({ dns: dnsMs, tcp: tcpMs, tls: tlsMs, upgrade: upgradeMs });
  return [
    `Connected to ${withoutSecrets(url)} in ${milliseconds(dnsMs + tcpMs + tlsMs + upgradeMs)}`,
    `  ${steps.flatMap(([step, ms]) => (ms > 0 ? `${step} ${milliseconds(ms)}` : [])).join(', ')}`,
    ...(protocol ? [`  subprotocol ${protocol}`] : []),
    ...(extensions ? [`  extensions ${extensions}`] : []),
  ]
    .map(escapeControls)
    .join('\n');
}

export function describeClose({ code, reason, initiator }: CloseResult): string {
  const who = initiator === 'peer' ? 'The server closed' : 'Closed';
  return `${who} with code ${code}${reason && `: ${toJson(reason)}`}`;
}
