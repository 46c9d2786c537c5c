import { WebSocketFrame } from 'framewire';
import { describe, expect, it, vi } from 'vitest';
import { brief, LARGE, nextBriefs, stalledPair, untilStalled } from '../sending/support.ts';
import { closeFrame, frame, OP } from '../support/raw-frames.ts';
import { scriptedPair } from '../support/scripted-server.ts';
import { elapse, fakeTimeouts, turns, until } from '../support/waiting.ts';

async function echoClose(peer) {
  peer.socket.end(frame(OP.close, (await peer.nextOf(OP.close)).payload));
}

describe('closing from this side', () => {
  it('sends three messages that were not awaited, then one Close, and reports once', async () => {
    const { ws, peer } = await scriptedPair();
    const onClose = vi.fn();
    ws.on('close', onClose);
    for (const data of ['a', new Blob(['b']), 'c']) ws.send(data);
    const closing = [ws.close(3000, 'bye'), ws.close(4000), ws.closed];
    expect(ws.state).toBe('close-sent');
    await expect(ws.send('late')).rejects.toMatchObject({ name: 'StateError', code: 'FW_STATE_CLOSED' });
    expect(await ws.ping()).toEqual({ pongReceived: false, reason: 'closed' });
    await echoClose(peer);
    const result = { code: 3000, reason: 'bye', handshakeCompleted: true, initiator: 'local' };
    expect(await Promise.all([...closing, ws.close()])).toEqual([result, result, result, result]);
    ws.abort();
    await peer.ended;
    expect(peer.frames.map(brief)).toEqual(['text a', 'binary b', 'text c', 'close 3000']);
    expect(onClose.mock.calls).toEqual([[result]]);
    expect(ws.state).toBe('closed');
  });

  it.each([
    ['close()', (ws) => ws.close(), 'close 1000', 1000],
    ['asyncDispose', (ws) => ws[Symbol.asyncDispose](), 'close 1000', 1000],
    ['the longest reason', (ws) => ws.close(4999, '€'.repeat(41)), 'close 4999', 4999],
    ['a Close frame', (ws) => ws.sendFrame(WebSocketFrame.close(1001)), 'close 1001', 1001],
    ['an empty Close frame', (ws) => ws.sendFrame(WebSocketFrame.close()), 'close', 1005],
  ])('works by %s', async (_, close, sent, code) => {
    const { ws, peer } = await scriptedPair();
    await Promise.all([close(ws), echoClose(peer)]);
    expect(peer.frames.map(brief)).toEqual([sent]);
    expect(await ws.closed).toMatchObject({ code, handshakeCompleted: true });
  });

  it('refuses codes and reasons that may not be sent, and stays open', async () => {
    const { ws } = await scriptedPair();
    for (const code of [0, 999, 1004, 1005, 1006, 1015, 2999, 5000, 1000.5, '1000', null]) {
      await expect(ws.close(code)).rejects.toMatchObject({ code: 'FW_USAGE_CLOSE_CODE' });
    }
    for (const reason of ['é'.repeat(62), 7]) {
      await expect(ws.close(1000, reason)).rejects.toMatchObject({ code: 'FW_USAGE_CLOSE_REASON' });
    }
    expect(ws.state).toBe('open');
  });

  it('waits for a stream in progress', async () => {
    const { ws, peer } = await scriptedPair();
    async function* slow() {
      yield 'a';
      await turns();
      yield 'b';
    }
    await Promise.all([ws.sendStream(slow()), ws.close(), echoClose(peer)]);
    expect(peer.frames.map(brief)).toEqual(['text+ a', 'continuation+ b', 'continuation', 'close 1000']);
  });

  it('puts a Ping that waits for a full socket before the Close', async () => {
    const { ws, peer } = await scriptedPair();
    peer.socket.pause();
    // Each is small enough to be taken whole, so that no data is queued when the socket fills.
    while (ws.bufferedBytes === 0) {
      ws.send(Buffer.alloc(30_000));
      await turns(2);
    }
    ws.ping({ payload: 'waiting' });
    ws.close();
    peer.socket.resume();
    await peer.nextOf(OP.close);
    expect(peer.frames.slice(-2).map(brief)).toEqual(['ping waiting', 'close 1000']);
  });

  it('says so when messages are stranded behind an unfinished one', async () => {
    const { ws, peer } = await scriptedPair();
    await ws.sendFrame(WebSocketFrame.text('a', { fin: false }));
    await ws.send('stranded');
    expect((await ws.close()).error.code).toBe('FW_STATE_UNFINISHED_MESSAGE');
    expect(await nextBriefs(peer, 2)).toEqual(['text+ a', 'close 1000']);
  });

  it('aborts when its signal fires', async () => {
    const { ws } = await scriptedPair();
    const stop = new AbortController();
    const closing = ws.close(1000, '', { signal: stop.signal });
    stop.abort('enough');
    await expect(closing).rejects.toBe('enough');
    expect(ws.state).toBe('aborted');
  });
});

describe('closing by the peer', () => {
  it.each([
    [4001, 'go away', 'close 4001', 4001],
    [undefined, '', 'close', 1005],
  ])('answers code %s in kind, and waits for the FIN', async (sent, reason, answer, code) => {
    const { ws, peer } = await scriptedPair();
    peer.write(closeFrame(sent, reason));
    expect(brief(await peer.next())).toBe(answer);
    expect(ws.state).toBe('close-received');
    await expect(ws.send('late')).rejects.toMatchObject({
      name: 'ClosedByPeerError',
      closeCode: code,
      reason,
    });
    peer.socket.end();
    expect(await ws.closed).toEqual({ code, reason, handshakeCompleted: true, initiator: 'peer' });
  });

  it('sends one Close when both sides close at once', async () => {
    const { ws, peer } = await scriptedPair();
    peer.write(closeFrame(4002, 'theirs'));
    const closing = ws.close(4001, 'ours');
    await peer.next();
    peer.socket.end();
    expect(await closing).toEqual({
      code: 4002,
      reason: 'theirs',
      handshakeCompleted: true,
      initiator: 'local',
    });
    await peer.ended;
    expect(peer.frames.map(brief)).toEqual(['close 4001']);
  });

  it('writes what a listener sent before the Close for a bad frame in the same read', async () => {
    const { ws, peer } = await scriptedPair();
    ws.on('message', ({ data }) => ws.send(data));
    peer.write(frame(OP.text, 'valid'), frame(3));
    expect(await ws.closed).toMatchObject({ code: 1002, handshakeCompleted: false });
    expect(await nextBriefs(peer, 2)).toEqual(['text valid', 'close 1002']);
  });
});

describe('an end with no handshake', () => {
  it.each([
    ['abort()', (ws) => ws.abort(), 'local', 'FW_ABORTED'],
    ['a FIN', (_, peer) => peer.socket.end(), 'transport', 'FW_CONNECTION_LOST'],
    ['a reset', (_, peer) => peer.socket.resetAndDestroy(), 'transport', 'FW_CONNECTION_LOST'],
  ])('by %s settles all that waits', async (_, end, initiator, code) => {
    const { ws, peer, upload } = await stalledPair();
    const waiting = [
      upload,
      ws.send('a'),
      ws.sendStream(['b']),
      ws.sendFrame(WebSocketFrame.pong()),
      ws.receive(),
    ];
    const ping = ws.ping();
    end(ws, peer);
    expect(await ws.closed).toMatchObject({
      code: 1006,
      handshakeCompleted: false,
      initiator,
      error: { code },
    });
    // An unhandled rejection would be reported in this time, and fail the run.
    await turns();
    for (const promise of waiting) await expect(promise).rejects.toMatchObject({ code });
    expect(await ping).toEqual({ pongReceived: false, reason: 'closed' });
    expect(ws.state).toBe('aborted');
  });

  it('by abort() sends what was taken, and no Close', async () => {
    const { ws, peer } = await scriptedPair();
    await ws.send('taken');
    ws.abort();
    await peer.ended;
    expect(peer.frames.map(brief)).toEqual(['text taken']);
  });
});

describe('closeTimeoutMs', () => {
  it.each([
    [
      'ignores the Close',
      false,
      { code: 1006, handshakeCompleted: false, error: { code: 'FW_CLOSE_TIMEOUT' } },
    ],
    ['echoes it and keeps TCP open', true, { code: 1000, handshakeCompleted: true }],
  ])('is 5 seconds for a peer that %s', async (_, echoes, result) => {
    fakeTimeouts();
    const { ws, peer } = await scriptedPair({}, { keepOpen: true });
    const closing = ws.close();
    await peer.next();
    if (echoes) peer.write(closeFrame(1000));
    await until(() => !echoes || ws.stats.bytesReceived > 0);
    await elapse(4_999);
    expect(ws.state).toBe('close-sent');
    await elapse(1);
    expect(await closing).toMatchObject(result);
    expect(vi.getTimerCount()).toBe(0);
  });

  it('starts again while queued data moves, and ends a stall', async () => {
    fakeTimeouts();
    const { ws, peer } = await stalledPair({ closeTimeoutMs: 100 });
    // Socket buffers grow once the peer reads.
    for (let index = 0; index < 4; index++) ws.send(LARGE);
    peer.socket.removeAllListeners('data');
    ws.close();
    for (let round = 0; round < 2; round++) {
      const { bytesSent } = ws.stats;
      peer.socket.resume();
      await until(() => ws.stats.bytesSent > bytesSent);
      peer.socket.pause();
      await untilStalled(ws);
      await elapse(100);
      expect(ws.state).toBe('close-sent');
    }
    while (ws.state === 'close-sent') await elapse(100);
    expect((await ws.closed).error.code).toBe('FW_CLOSE_TIMEOUT');
  });
});
