import { MAX_LINK_MESSAGE_BYTES } from '@framewire/channel';
import { type BareSocket, connectionLostError } from '@framewire/core';
import type { ServerOptions, WebSocket } from 'ws';

const UNSUPPORTED_DATA = 1003;

/** What ws may hold for a link, even one that is not authenticated. */
export function linkLimits(closeTimeoutMs: number): ServerOptions {
  const limits = {
    maxPayload: MAX_LINK_MESSAGE_BYTES,
    // Far finer than any browser, proxy or network cuts a message. Each piece costs an object.
    maxFragments: MAX_LINK_MESSAGE_BYTES / 128,
    maxBufferedChunks: MAX_LINK_MESSAGE_BYTES / 128,
    closeTimeout: closeTimeoutMs,
  };
  // Channels compress for themselves, and have no subprotocol.
  return { ...limits, perMessageDeflate: false, handleProtocols: () => false };
}

export function transportOf(client: WebSocket): BareSocket {
  return {
    get bufferedBytes() {
      return client.bufferedAmount;
    },
    closed: new Promise((resolve) => {
      let error: Error | undefined;
      client.once('error', (cause) => {
        error = connectionLostError(cause);
      });
      client.once('close', () => resolve({ error }));
    }),
    send: (data) => client.send(data),
    close: () => client.close(1000),
    abort: () => client.terminate(),
    on: (_event, listener) =>
      client.on('message', (data: Buffer<ArrayBuffer>, isBinary) => {
        if (isBinary)
          return listener({
            type: 'binary',
            data: new Uint8Array(data.buffer, data.byteOffset, data.length),
          });
        // Whoever sends text knows no Error frames, but can read a Close.
        client.close(UNSUPPORTED_DATA, 'This URL serves channels: use openChannel');
        listener({ type: 'text', data: data.toString() });
      }),
  };
}
