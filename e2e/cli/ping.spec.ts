import { echoes, expect, jsonLines, test } from './command.ts';

test('prints timings, a line for each Pong, and the totals', async ({ run, serve }) => {
  const sizes = [];
  const url = await serve((client) => client.on('ping', (payload) => sizes.push(payload.length)));
  const { code, stdout } = await run(['ping', url, '--count', '3', '--interval', '5', '--size', '100']);
  expect([code, sizes]).toEqual([0, [100, 100, 100]]);
  expect(stdout).toMatch(/tcp [\d.]+ ms, upgrade [\d.]+ ms/);
  expect(stdout.match(/^Pong \d: 100 bytes, rtt/gm)).toHaveLength(3);
  expect(stdout).toMatch(/3 sent, 3 answered, 0% loss\nmin .+ p50 .+ p99 .+ max .+ jitter [\d.]+ ms/);
  expect(stdout.match(/(?<=\| )\d+$/gm).reduce((sum, count) => sum + Number(count), 0)).toBe(3);
});

test('--json has one line for each ping, and a dropped Pong is a loss', async ({ run, serve }) => {
  const answersEven = (client) => client.on('ping', (payload) => payload[0] % 2 || client.pong(payload));
  const url = await serve(answersEven, { autoPong: false });
  const { code, stdout, stderr } = await run(['ping', url, '-c', '4', '-i', '5', '--json']);
  expect(jsonLines(stdout).map(({ sequence, rttMs }) => [sequence, rttMs])).toEqual([
    [1, null],
    [2, expect.any(Number)],
    [3, null],
    [4, expect.any(Number)],
  ]);
  expect([code, stderr]).toEqual([0, expect.stringContaining('50% loss')]);
});

test('exits with 1 when no Pong comes', async ({ run, echo }) => {
  const { code, stdout } = await run(['ping', await echo('--drop-pongs', '1'), '-c', '1', '--timeout', '30']);
  expect([code, stdout]).toEqual([1, expect.stringMatching(/No Pong 1: timeout.*100% loss/s)]);
});

test('prints the totals on Ctrl-C', async ({ start, serve }) => {
  const ping = start(['ping', await serve(echoes), '-i', '10']);
  await ping.prints('Pong 2');
  ping.child.kill('SIGINT');
  expect(await ping.ended).toMatchObject({ code: 0, stdout: expect.stringMatching(/, 0% loss\nmin /) });
});

test('one Ctrl-C that comes twice, as it does through npx, is still an ordinary end', async ({
  start,
  echo,
}) => {
  const repeat = "process.once('SIGINT',()=>setImmediate(()=>process.kill(process.pid,'SIGINT')))";
  const env = { NODE_OPTIONS: `--import=data:text/javascript,${repeat}` };
  // The delay keeps it closing until the second signal has come.
  const ping = start(['ping', await echo('--delay', '200')], { env });
  await ping.prints('Pong 1');
  ping.child.kill('SIGINT');
  expect(await ping.ended).toMatchObject({ code: 0, stdout: expect.stringContaining('% loss') });
});

test('prints the totals and exits with 4 when the link breaks', async ({ run, serve }) => {
  const url = await serve((client) => client.on('ping', () => client.terminate()), { autoPong: false });
  const { code, stdout, stderr } = await run(['ping', url]);
  expect(code).toBe(4);
  expect(stdout).toContain('1 sent, 0 answered');
  expect(stderr).toContain('FW_CONNECTION_LOST');
});
