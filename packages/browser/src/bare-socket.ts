import { type BareSocket, durationOption } from '@framewire/core';
import { dial, NATIVE_OPEN } from './dial.ts';
import type { ConnectOptions } from './options.ts';
import { toMessage } from './payload.ts';

/** For a caller with an inbox and a window of its own, which would only double those of `connect`. */
export function connectBare(url: URL, { connectTimeoutMs, signal }: ConnectOptions): Promise<BareSocket> {
  return dial(url, [], durationOption('connectTimeoutMs', connectTimeoutMs, 30_000), signal, (native) => ({
    get bufferedBytes() {
      return native.bufferedAmount;
    },
    closed: new Promise((resolve) => {
      native.onclose = () => resolve({});
    }),
    // A closing socket would discard it too, but with an error in the console.
    send: (data) => native.readyState === NATIVE_OPEN && native.send(data as Uint8Array<ArrayBuffer>),
    close: () => native.close(1000),
    // A script cannot drop the link, nor send 1006.
    abort: () => native.close(4006),
    on(_event, listener) {
      native.onmessage = ({ data }) => listener(toMessage(data));
    },
  }));
}
