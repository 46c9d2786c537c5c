import { setImmediate as nextTurn } from 'node:timers/promises';
import { frame, OP } from '../support/raw-frames.ts';

/** Resolves once the client has parsed all that the peer wrote before. */
export async function parsed(peer) {
  peer.write(frame(OP.ping, 'sync'));
  await peer.nextOf(OP.pong);
}

export function numbered(index, size) {
  const payload = Buffer.alloc(size, index);
  payload.writeUInt32BE(index);
  return frame(OP.binary, payload);
}

export function numberOf({ data }) {
  return Buffer.from(data).readUInt32BE();
}

export function repeated(bytes, count) {
  return Buffer.alloc(bytes.length * count, bytes);
}

/** Live bytes, in the heap and in buffers. Buffers are freed after a collection, not during it. */
export async function liveBytes() {
  for (let round = 0; round < 3; round++) {
    globalThis.gc();
    await nextTurn();
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}
