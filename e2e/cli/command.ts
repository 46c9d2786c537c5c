import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cp, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { test as base, expect } from '@playwright/test';
import { type WebSocket, WebSocketServer } from 'ws';
import { ROOT, runTool, USER_ENV, withTempFolder } from '../support/workspace.ts';

export { expect };

const ENV = Object.fromEntries(Object.entries(USER_ENV).filter(([name]) => !/_proxy$/i.test(name)));

// Runs its arguments on a pseudo-terminal, and ends as they do.
const ON_TERMINAL = 'import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))';

/** A `script` that brings the command back after Ctrl-Z. */
export const STOP_AND_RESUME = '"$@"; echo resuming; fg > /dev/null';

interface RunOptions {
  /** Written to standard input, which is then closed. Without it, standard input stays open. */
  input?: string | Uint8Array;
  /** A file descriptor to be standard input, or standard output. */
  stdin?: number;
  stdout?: number;
  env?: Record<string, string>;
  /** Gives the command a terminal. All that it prints is then in `stdout`. */
  terminal?: boolean;
  /** A bash script to run with job control, in which `"$@"` is the command. */
  script?: string;
}

/** The command as a child process. */
class Run {
  readonly child;
  readonly ended: Promise<{ code: number; stdout: string; stderr: string; bytes: Buffer }>;
  readonly #chunks: Buffer[] = [];
  stderr = '';

  constructor(bin: string, args: string[], cwd: string, options: RunOptions) {
    const shell = options.script ? ['bash', '-mc', options.script, 'bash'] : [];
    const line = [...shell, process.execPath, bin, ...args];
    const [command, ...rest] = options.terminal ? ['python3', '-c', ON_TERMINAL, ...line] : line;
    const env = { ...ENV, TERM: 'xterm', ...options.env };
    this.child = spawn(command, rest, { cwd, env, stdio: [options.stdin, options.stdout, 'pipe'] });
    this.child.stdout?.on('data', (chunk) => this.#chunks.push(chunk));
    this.child.stderr.on('data', (chunk) => {
      this.stderr += chunk;
    });
    // The command may rightly end before it has read everything.
    this.child.stdin?.on('error', () => {});
    if (options.input !== undefined) this.child.stdin.end(options.input);
    this.ended = once(this.child, 'close').then(([code]) => ({
      code,
      stdout: this.stdout,
      stderr: this.stderr,
      bytes: Buffer.concat(this.#chunks),
    }));
  }

  get stdout(): string {
    return Buffer.concat(this.#chunks).toString();
  }

  prints(text: string): Promise<void> {
    return expect.poll(() => this.stdout, { intervals: [10] }).toContain(text);
  }

  type(keys: string, answer: string): Promise<void> {
    this.child.stdin.write(keys);
    return this.prints(answer);
  }
}

interface Fixtures {
  /** The command's working directory, which starts empty. */
  folder: string;
  start(args: string[], options?: RunOptions): Run;
  run(args: string[], options?: RunOptions): Run['ended'];
  /** Starts `framewire echo` with these flags, and gives its URL. */
  echo(...flags: string[]): Promise<string>;
  /** Starts a `ws` server, and gives its URL. */
  serve(onClient: (client: WebSocket, request) => void, options?: object): Promise<string>;
}

export const test = base.extend<Fixtures, { bin: string }>({
  bin: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
    ({}, use) =>
      withTempFolder(async (folder) => {
        await runTool(ROOT, 'tsdown', '--no-dts', '--out-dir', join(folder, 'dist'));
        await cp(join(ROOT, 'package.json'), join(folder, 'package.json'));
        await symlink(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
        await use(join(folder, 'dist', 'cli.js'));
      }),
    { scope: 'worker' },
  ],
  // biome-ignore lint/correctness/noEmptyPattern: as above.
  folder: ({}, use) => withTempFolder(use),
  async start({ bin, folder }, use) {
    const runs: Run[] = [];
    await use((args, options = {}) => {
      runs.push(new Run(bin, args, folder, options));
      return runs.at(-1);
    });
    for (const { child } of runs) child.kill('SIGKILL');
    await Promise.all(runs.map(({ ended }) => ended));
  },
  run: ({ start }, use) => use((args, options) => start(args, options).ended),
  echo: ({ start }, use) =>
    use(async (...flags) => {
      const server = start(['echo', ...flags]);
      await server.prints('\n');
      return server.stdout.trim();
    }),
  // biome-ignore lint/correctness/noEmptyPattern: as above.
  async serve({}, use) {
    const servers: WebSocketServer[] = [];
    await use(async (onClient, options) => {
      const server = new WebSocketServer({ host: '127.0.0.1', port: 0, ...options });
      servers.push(server.on('connection', onClient));
      await once(server, 'listening');
      return `ws://127.0.0.1:${server.address().port}`;
    });
    for (const server of servers) {
      for (const client of server.clients) client.terminate();
      server.close();
    }
  },
});

export function echoes(client: WebSocket): void {
  client.on('message', (data, binary) => client.send(data, { binary }));
}

/** A server that sends these messages and closes. */
export const says =
  (...messages: (string | Uint8Array)[]) =>
  (client: WebSocket) => {
    for (const message of messages) client.send(message);
    client.close(1000);
  };

/** For `verifyClient`: puts one more header in the 101. */
export function addsHeader(socket, header) {
  socket.write = (head) => {
    delete socket.write;
    return socket.write(head.replace('\r\n', `\r\n${header}\r\n`));
  };
  return true;
}

export function jsonLines(text: string) {
  return text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
}
