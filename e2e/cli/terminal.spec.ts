import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Frame } from 'framewire/framing';
import { lacks } from '../../test/support/tools.ts';
import { addsHeader, echoes, expect, STOP_AND_RESUME, says, test } from './command.ts';

test.skip(lacks('python3'), 'Python opens the pseudo-terminal');

const CONTROLS = '\x1b]0;x\x07\u009b\u202e\u200f';
const ESCAPED = '\\u001b]0;x\\u0007\\u009b\\u202e\\u200f';
const terminal = true;

test('a person can type, make a mistake, ping and leave with Ctrl-C', async ({ start, serve }) => {
  const session = start(['connect', await serve(echoes)], { terminal });
  await session.prints('> ');
  await session.type('hello\r', '< hello');
  await session.type('/nope\r', 'There is no command /nope');
  await session.type('/ping\r', 'Pong after');
  await session.type('\x03', 'Closed with code 1000');
  expect((await session.ended).code).toBe(0);
});

test('the prompt still takes input after Ctrl-Z and fg', async ({ start, serve }) => {
  const session = start(['connect', await serve(echoes)], { terminal, script: STOP_AND_RESUME });
  await session.prints('> ');
  await session.type('\x1a', 'resuming');
  await expect.poll(() => session.stdout).toMatch(/resuming.*> /s);
  await session.type('hello\r', '< hello');
  await session.type('\x03', 'Closed with code 1000');
});

test('a later Ctrl-C does not wait for a server that ignores the Close', async ({ start, serve }) => {
  const url = await serve((client) => {
    client.pause();
    client.send('ready');
  });
  const session = start(['connect', url], { terminal });
  await session.prints('ready');
  const impatience = setInterval(() => session.child.stdin.write('\x03'), 50);
  const { code } = await session.ended;
  clearInterval(impatience);
  expect(code).toBe(130);
});

test('--no-slash sends a command as text, and a dumb terminal gets no escape sequence', async ({
  start,
  serve,
}) => {
  const session = start(['connect', await serve(echoes), '--no-slash'], { terminal, env: { TERM: 'dumb' } });
  await session.prints('> ');
  await session.type('/ping\r', '< /ping');
  await session.type('\x03', 'Closed with code 1000');
  expect((await session.ended).stdout).not.toContain('\x1b');
});

for (const flags of [['-P', '-v'], ['--frames'], ['--json']]) {
  test(`a peer's control characters are escaped with ${flags.join(' ')}`, async ({ run, serve }) => {
    const url = await serve(
      (client) => {
        client.ping(CONTROLS);
        client.send(CONTROLS);
        client.close(4000, CONTROLS);
      },
      { verifyClient: ({ req }) => addsHeader(req.socket, 'X-Note: a\u009bb') },
    );
    const { stdout } = await run(['connect', url, '-x', 'hi', ...flags], { terminal });
    expect(stdout.split(ESCAPED).length).toBeGreaterThan(2);
    expect(stdout.replaceAll('\r\n', '')).toMatch(/^[ -~Â]+$/);
    if (flags.includes('-v')) expect(stdout).toMatch(/x-note: a.?\\u009bb/);
  });
}

test('colour is for terminals, and NO_COLOR and --no-color turn it off', async ({ run, serve }) => {
  const args = ['connect', await serve(says('hi')), '--frames', '-x', 'hi'];
  const env = { NO_COLOR: '' };
  expect((await run(args, { terminal, env })).stdout).toContain('\x1b[36m');
  expect((await run(args, { terminal, env: { NO_COLOR: '1' } })).stdout).not.toContain('\x1b');
  expect((await run([...args, '--no-color'], { terminal, env })).stdout).not.toContain('\x1b');
  expect((await run(['--no-color', ...args], { terminal, env })).stdout).not.toContain('\x1b');
  expect((await run(args, { env })).stdout).not.toContain('\x1b');
});

test('--raw refuses a terminal', async ({ run, serve }) => {
  expect((await run(['connect', await serve(says(CONTROLS)), '--raw'], { terminal })).code).toBe(2);
});

test('inspect escapes payloads, and shows progress on a terminal only', async ({ run, folder }) => {
  const frames = [Frame.data(CONTROLS, 0), Frame.data(new Uint8Array(9_000_000), 1)];
  await writeFile(join(folder, 'large'), Buffer.concat(frames.map((frame) => frame.toBytes())));
  const { stdout } = await run(['inspect', 'large'], { terminal });
  expect(stdout).toContain(ESCAPED);
  expect(stdout).toMatch(/Read \d+ MB of 9 MB \(\d+%\)/);
  expect((await run(['inspect', 'large'])).stderr).not.toContain('MB');
});
