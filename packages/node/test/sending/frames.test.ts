import { WebSocketFrame } from 'framewire';
import { describe, expect, it } from 'vitest';
import { frame, OP } from '../support/raw-frames.ts';
import { scriptedPair } from '../support/scripted-server.ts';
import { until } from '../support/waiting.ts';
import { brief, LARGE, MIB, nextBriefs, stalledPair, untilStalled } from './support.ts';

const { text, binary, continuation, ping, pong } = WebSocketFrame;
const MORE = { fin: false };

describe('sendFrame', () => {
  it('lets control frames between fragments, and keeps messages behind them', async () => {
    const { ws, peer } = await scriptedPair({ fragmentBytes: 4 });
    const held = Buffer.from('held');
    await ws.sendFrame(text('never split', MORE));
    await ws.send(held);
    held.fill(0);
    await ws.sendFrame(pong('unasked'));
    await ws.sendFrame(ping('raw'));
    await ws.sendFrame(continuation('end'));
    const expected = ['text+ never split', 'pong unasked', 'ping raw', 'continuation end', 'binary held'];
    expect(await nextBriefs(peer, 5)).toEqual(expected);
  });

  it('delivers a held message whose promise resolved, whatever its signal does', async () => {
    const { ws, peer } = await scriptedPair();
    const stop = new AbortController();
    ws.sendFrame(text('a', MORE));
    const held = ws.send('held', { signal: stop.signal });
    stop.abort();
    await held;
    ws.sendFrame(continuation('b'));
    ws.send('last');
    expect((await nextBriefs(peer, 3))[2]).toBe('text held');
  });

  it('refuses bad order and bad UTF-8, and goes on as before', async () => {
    const { ws, peer } = await scriptedPair();
    const refused = (bad, rule) => expect(ws.sendFrame(bad)).rejects.toMatchObject({ context: { rule } });
    await refused(continuation('x'), 'unexpected-continuation');
    await refused(text(Buffer.of(0xff)), 'invalid-utf8');
    await refused(new WebSocketFrame(OP.close, Buffer.of(3, 237)), 'invalid-close-code');
    await ws.sendFrame(text(Buffer.of(0xc3), MORE));
    await refused(binary('x'), 'expected-continuation');
    await refused(continuation('x'), 'invalid-utf8');
    await ws.sendFrame(continuation(Buffer.of(0xa9)));
    await expect(ws.sendFrame('text')).rejects.toMatchObject({ code: 'FW_USAGE_INVALID_DATA' });
    await nextBriefs(peer, 2);
    expect(String(Buffer.concat(peer.frames.map(({ payload }) => payload)))).toBe('é');
  });

  it('sends them with validateOutgoing off', async () => {
    const { ws, peer } = await scriptedPair({ validateOutgoing: false });
    for (const bad of [continuation('x'), text(Buffer.of(0xff))]) await ws.sendFrame(bad);
    expect(await nextBriefs(peer, 2)).toEqual(['continuation x', 'text \ufffd']);
  });

  it('withdraws a waiting control frame when its signal fires', async () => {
    const { ws, peer } = await stalledPair();
    const stop = new AbortController();
    const sent = ws.sendFrame(pong('withdrawn'), { signal: stop.signal });
    ws.sendFrame(pong('kept'));
    stop.abort('enough');
    await expect(sent).rejects.toBe('enough');
    peer.socket.resume();
    expect(brief(await peer.nextOf(OP.pong))).toBe('pong kept');
  });
});

it('shows every outgoing frame to frameSent, unmasked and in wire order', async () => {
  const { ws, peer } = await scriptedPair({ fragmentBytes: 2 });
  const seen = [];
  ws.on('frameSent', (sent) => seen.push(sent));
  const data = Buffer.from('abc');
  await ws.send(data);
  data.fill(0);
  ws.send('d');
  peer.write(frame(OP.ping, 'theirs'));
  await peer.nextOf(OP.pong);
  ws.ping({ payload: 'ours' });
  ws.close();
  await peer.nextOf(OP.close);
  expect(seen).toHaveLength(6);
  expect(seen.map(({ opcode, fin, payload }) => [opcode, fin, [...payload]])).toEqual(
    peer.frames.map(({ opcode, fin, payload }) => [opcode, fin, [...payload]]),
  );
});

describe('Pings and Pongs', () => {
  it.each([
    ['inside a fragmented message', { fragmentBytes: MIB / 16 }, false],
    ['after a single frame, ahead of the next message', {}, true],
  ])('overtake queued data %s', async (_, options, followsWholeMessage) => {
    const { ws, peer } = await stalledPair(options);
    ws.send('queued');
    ws.ping({ payload: 'ours', timeoutMs: 60_000 });
    peer.write(frame(OP.ping, 'theirs'));
    await until(() => ws.stats.bytesReceived > 0);
    peer.socket.resume();
    await peer.nextOf(OP.text);
    const at = peer.frames.findIndex(({ opcode }) => opcode >= OP.close);
    const controls = peer.frames.filter(({ opcode }) => opcode >= OP.close);
    expect(controls.map(brief).sort()).toEqual(['ping ours', 'pong theirs']);
    expect(peer.frames[at - 1].fin).toBe(followsWholeMessage);
    const data = peer.frames.filter(({ opcode }) => opcode === OP.binary || opcode === OP.continuation);
    expect(Buffer.concat(data.map(({ payload }) => payload)).equals(LARGE)).toBe(true);
  });

  it('stay bounded when a peer floods Pings and never reads, and the last is answered', async () => {
    const { ws, peer } = await scriptedPair();
    peer.socket.pause();
    const count = 80_000;
    const one = frame(OP.ping, Buffer.alloc(125));
    const flood = Buffer.concat([Buffer.alloc(one.length * count, one), frame(OP.ping, 'last')]);
    peer.write(flood);
    await until(() => ws.stats.bytesReceived === flood.length);
    await untilStalled(ws);
    expect(ws.bufferedBytes).toBeLessThan(MIB);
    const takenBytes = ws.stats.bytesSent;
    peer.socket.resume();
    while ((await peer.next()).payload.length !== 4);
    expect(ws.stats.bytesSent - takenBytes).toBeLessThan(MIB);
    expect(peer.frames.length).toBeLessThan(count);
  });
});
