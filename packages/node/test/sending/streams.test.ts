import { PassThrough, Readable } from 'node:stream';
import { describe, expect, it, vi } from 'vitest';
import { closeFrame } from '../support/raw-frames.ts';
import { scriptedPair } from '../support/scripted-server.ts';
import { turns } from '../support/waiting.ts';
import { LARGE, MIB, nextBriefs, stalledPair, untilStalled } from './support.ts';

async function* failingAfter(...chunks) {
  yield* chunks;
  throw new Error('disk gone');
}

describe('sendStream', () => {
  it.each([
    ['an array', (chunks) => chunks],
    ['a Node stream', (chunks) => Readable.from(chunks)],
    ['a Web stream', (chunks) => Readable.toWeb(Readable.from(chunks))],
  ])('sends %s as one message, with later sends behind it', async (_, sourceOf) => {
    const { ws, peer } = await scriptedPair();
    await Promise.all([ws.sendStream(sourceOf(['a', '', 'b'])), ws.send('later')]);
    expect(await nextBriefs(peer, 4)).toEqual(['text+ a', 'continuation+ b', 'continuation', 'text later']);
  });

  it.each([
    [[], undefined, ['binary']],
    [[], 'text', ['text']],
    [['a'], 'binary', ['binary+ a', 'continuation']],
    [[Buffer.from('a')], undefined, ['binary+ a', 'continuation']],
    [['a\ud83d', '\ude00b'], undefined, ['text+ a', 'continuation+ 😀b', 'continuation']],
    [['a\ud83d'], undefined, ['text+ a', 'continuation \ufffd']],
  ])('sends %j with type %s', async (chunks, type, expected) => {
    const { ws, peer } = await scriptedPair();
    await ws.sendStream(chunks, { type });
    expect(await nextBriefs(peer, expected.length)).toEqual(expected);
  });

  it.each([['text'], [Buffer.of(1)], [{}], [null]])('refuses %o as a source', async (source) => {
    const { ws } = await scriptedPair();
    await expect(ws.sendStream(source)).rejects.toMatchObject({ code: 'FW_USAGE_INVALID_DATA' });
  });

  it('reads only as fast as the peer does, and lets the source reuse its buffer', async () => {
    const { ws, peer } = await scriptedPair();
    peer.socket.pause();
    let read = 0;
    function* source(chunk = Buffer.alloc(MIB / 4)) {
      for (; read < LARGE.length; read += chunk.length) {
        LARGE.copy(chunk, 0, read);
        yield chunk;
      }
    }
    ws.sendStream(source());
    await untilStalled(ws);
    expect(read - ws.stats.bytesSent).toBeLessThan(MIB);
    peer.socket.resume();
    while (!(await peer.next()).fin);
    expect(Buffer.concat(peer.frames.map(({ payload }) => payload)).equals(LARGE)).toBe(true);
  });

  it.each([
    ['fails', () => failingAfter(), 'disk gone'],
    ['is not UTF-8', () => [Buffer.of(0xff)], 'UTF-8'],
    ['yields no bytes', () => [7], 'Each chunk'],
  ])('leaves the connection open when the source %s at once', async (_, source, message) => {
    const { ws, peer } = await scriptedPair();
    const sent = ws.sendStream(source(), { type: 'text' });
    ws.send('later');
    await expect(sent).rejects.toThrow(message);
    expect(await nextBriefs(peer, 1)).toEqual(['text later']);
  });

  it('closes with 1011 when the source fails midway', async () => {
    const { ws, peer } = await scriptedPair();
    const [sent, later] = [ws.sendStream(failingAfter('a')), ws.send('later')];
    await expect(sent).rejects.toThrow('disk gone');
    await expect(later).rejects.toMatchObject({ code: 'FW_SEND_INTERRUPTED' });
    expect(await nextBriefs(peer, 2)).toEqual(['text+ a', 'close 1011']);
    expect(await ws.closed).toMatchObject({ code: 1011, error: { cause: { message: 'disk gone' } } });
  });

  it('is withdrawn by its signal while it only stands in line', async () => {
    const { ws, peer } = await stalledPair();
    const stop = new AbortController();
    const sent = ws.sendStream(['a', 'b'], { signal: stop.signal });
    await turns();
    stop.abort('enough');
    await expect(sent).rejects.toBe('enough');
    expect(ws.state).toBe('open');
    ws.send('later');
    peer.socket.resume();
    expect((await nextBriefs(peer, 2))[1]).toBe('text later');
  });

  it.each([
    ['a closed connection', (ws) => ws.abort(), 'FW_ABORTED'],
    ['a signal that has fired', () => ({ signal: AbortSignal.abort({ code: 'MINE' }) }), 'MINE'],
  ])('frees its source when %s stops it before it begins', async (_, prepare, code) => {
    const { ws } = await scriptedPair();
    const options = prepare(ws);
    const [stream, cancel] = [new PassThrough(), vi.fn()];
    for (const source of [stream, new ReadableStream({ cancel })]) {
      await expect(ws.sendStream(source, options)).rejects.toMatchObject({ code });
    }
    expect(stream.destroyed).toBe(true);
    expect(cancel).toHaveBeenCalledOnce();
  });

  describe.each([
    ['its signal', ({ stop }) => stop.abort({ code: 'MINE' }), 'MINE'],
    ['abort()', ({ ws }) => ws.abort(), 'FW_ABORTED'],
    ["the peer's Close", ({ peer }) => peer.write(closeFrame(1001)), 'FW_CLOSED_BY_PEER'],
  ])('stopped by %s', (_, interrupt, code) => {
    async function interrupted(source) {
      const { ws, peer } = await scriptedPair();
      const stop = new AbortController();
      const sent = ws.sendStream(source, { signal: stop.signal });
      await peer.next();
      interrupt({ ws, peer, stop });
      await expect(sent).rejects.toMatchObject({ code });
      expect(ws.state).not.toBe('open');
    }

    it('destroys a Node stream that is waiting for data', async () => {
      const source = new PassThrough();
      source.write('a');
      await interrupted(source);
      expect(source.destroyed).toBe(true);
    });

    it('cancels a Web stream that is waiting for data', async () => {
      const cancel = vi.fn();
      await interrupted(new ReadableStream({ start: (controller) => controller.enqueue('a'), cancel }));
      expect(cancel).toHaveBeenCalledOnce();
    });

    it('ends an endless generator, which lets the event loop run', async () => {
      let ended = false;
      function* endless() {
        try {
          for (;;) yield LARGE.subarray(0, 50_000);
        } finally {
          ended = true;
        }
      }
      await interrupted(endless());
      expect(ended).toBe(true);
    });
  });
});
