import { randomBytes } from 'node:crypto';
import { OP } from '../support/raw-frames.ts';
import { scriptedPair } from '../support/scripted-server.ts';
import { turns } from '../support/waiting.ts';

export const MIB = 1024 * 1024;
/** More than the socket buffers hold while the peer has never read. */
export const LARGE = randomBytes(12 * MIB);

/** Resolves once the operating system takes no more from this client. */
export async function untilStalled(ws) {
  for (let before = -1; before !== ws.stats.bytesSent; await turns(30)) before = ws.stats.bytesSent;
}

/** A pair whose peer does not read, with `LARGE` stuck on its way. */
export async function stalledPair(options = {}) {
  const { ws, peer } = await scriptedPair(options);
  peer.socket.pause();
  const upload = ws.send(LARGE);
  await untilStalled(ws);
  return { ws, peer, upload };
}

const NAMES = Object.fromEntries(Object.entries(OP).map(([name, opcode]) => [opcode, name]));

/** A frame in a few words, such as `text+ ab` for a first fragment. */
export function brief({ opcode, fin, payload, closeCode }) {
  const content = closeCode ?? (payload.length > 32 ? `(${payload.length})` : Buffer.from(payload));
  return `${NAMES[opcode]}${fin ? '' : '+'} ${content}`.trim();
}

export async function nextBriefs(peer, count) {
  const briefs = [];
  while (briefs.length < count) briefs.push(brief(await peer.next()));
  return briefs;
}
