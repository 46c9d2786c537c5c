import { closeSync, linkSync, openSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { Frame, FrameWriter } from 'framewire/framing';
import { expect, jsonLines, test } from './command.ts';

const data = (payload, sequence) => Buffer.from(Frame.data(payload, sequence).toBytes());

const [ONE, TWO, THREE] = ['one', 'two', 'three'].map(data);
const DAMAGED = Buffer.concat([ONE, Buffer.from(TWO).fill('x', 33), THREE, ONE.subarray(0, 10)]);

test('lists frames, damage and gaps with their offsets', async ({ run }) => {
  const { code, stdout, stderr } = await run(['inspect', '-', '--json'], { input: DAMAGED });
  expect(jsonLines(stdout)).toMatchObject([
    { kind: 'frame', offset: 0, sequence: 0, type: 'Data', hex: '6f6e65' },
    { kind: 'damage', offset: 35, skippedBytes: 35, cause: 'payload-crc' },
    { kind: 'gap', expected: 1, received: 2 },
    { kind: 'frame', offset: 70, sequence: 2 },
    { kind: 'damage', offset: 107, skippedBytes: 10, cause: 'truncated' },
  ]);
  expect([code, stderr]).toEqual([1, '2 frames in 117 bytes, 45 bytes damaged in 2 places, 1 gap\n']);
});

test('--quiet lists only damage and gaps', async ({ run }) => {
  const { stdout } = await run(['inspect', '-', '--quiet'], { input: DAMAGED });
  expect(stdout).toMatch(/^ +35 {2}damage: .*\n +gap: .*\n +107 {2}damage: .*\n$/);
});

test('--magic reads a stream with its own magic, and is suggested without it', async ({ run }) => {
  const input = new FrameWriter({ magic: Uint8Array.of(0xca, 0xfe, 1, 2) }).encode('mine');
  const without = await run(['inspect', '-'], { input });
  expect(without).toMatchObject({ code: 1, stderr: expect.stringContaining('may need --magic') });
  const given = await run(['inspect', '-', '--magic', 'CA fe 0102'], { input });
  expect(given).toMatchObject({ code: 0, stdout: expect.stringContaining('"mine"') });
});

test('--max-payload-bytes skips larger frames, and says so', async ({ run }) => {
  const input = Buffer.concat([ONE, TWO, THREE]);
  const { code, stderr } = await run(['inspect', '-', '--max-payload-bytes', '3'], { input });
  expect([code, stderr]).toEqual([1, expect.stringMatching(/^2 frames .*--max-payload-bytes raises/s)]);
});

test('lists a frame before the input ends, and hides credentials', async ({ start }) => {
  const inspect = start(['inspect', '-']);
  inspect.child.stdin.write(ONE);
  await inspect.prints('"one"');
  inspect.child.stdin.end(Frame.auth('hunter2', 1).toBytes());
  expect(await inspect.ended).toMatchObject({ code: 0, stdout: expect.stringMatching(/Auth .* \*\*\*\n$/) });
});

test('--repair keeps the bytes exactly, even of a timestamp beyond 2^53', async ({ run, folder }) => {
  const odd = data('odd', 3).fill(0xfd, 16, 24);
  odd.writeUInt32BE(crc32(odd.subarray(0, 24)), 28);
  odd.writeUInt32BE(crc32('odd', crc32(odd.subarray(0, 24))), 24);
  const large = data(Buffer.alloc(300_000, 'abcdefg'), 4);
  // Its last byte is lost, and the next frame's magic supplies it.
  const borrowing = data(Uint8Array.of(1, 0xf7), 5);
  writeFileSync(join(folder, 'in'), Buffer.concat([DAMAGED, odd, large, borrowing.subarray(0, -1), TWO]));
  writeFileSync(join(folder, 'out'), Buffer.alloc(400_000));
  expect((await run(['inspect', 'in', '--repair', 'out'])).code).toBe(0);
  const intact = Buffer.concat([ONE, THREE, odd, large, borrowing, TWO]);
  expect(readFileSync(join(folder, 'out')).equals(intact)).toBe(true);
});

test('--repair refuses its input under every name', async ({ run, folder }) => {
  const path = join(folder, 'in');
  writeFileSync(path, DAMAGED);
  symlinkSync(path, join(folder, 'soft'));
  linkSync(path, join(folder, 'hard'));
  const stdin = openSync(path, 'r');
  const results = await Promise.all([
    ...['./in', 'soft', 'hard'].map((out) => run(['inspect', 'in', '--repair', out])),
    run(['inspect', '-', '--repair', 'in'], { stdin }),
    run(['inspect', '-', '--repair', 'in'], { input: DAMAGED }),
  ]);
  closeSync(stdin);
  for (const result of results)
    expect(result).toMatchObject({ code: 2, stderr: expect.stringContaining('input') });
  expect(readFileSync(path)).toEqual(DAMAGED);
});

test('a closed pipe ends the list quietly, but does not cut a repair short', async ({ start, folder }) => {
  const log = Buffer.concat(Array.from({ length: 20_000 }, (_, sequence) => data('line', sequence)));
  writeFileSync(join(folder, 'in'), log);
  const runs = [start(['inspect', 'in']), start(['inspect', 'in', '--repair', 'out'])];
  for (const { child } of runs) child.stdout.destroy();
  expect(await runs[0].ended).toMatchObject({ code: 0, stderr: '' });
  expect((await runs[1].ended).code).toBe(0);
  expect(readFileSync(join(folder, 'out')).equals(log)).toBe(true);
});
