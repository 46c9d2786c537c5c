import {
  type AttemptContext,
  type BinaryData,
  booleanOption,
  checkOptionNames,
  encodeText,
  invalidOption,
  UsageError,
  valueFor,
} from '@framewire/core';
import { sharedKeyOption } from './opening/shared-key.ts';

/** How a client says who it is. A TLS client certificate needs nothing here: set `tls`. */
export interface ChannelAuth {
  /** A bearer token, or a function that gives a fresh one for every link. At most 8 KiB. */
  token?: string | ((context: AttemptContext) => string | Promise<string>);
  /** A pre-shared key of at least 16 bytes. It is proved, and never sent. */
  key?: string | BinaryData;
  /** Which of the server's keys that is. Default `'default'`. */
  keyId?: string;
  /** Send the token even over plain ws to another machine. Default false. */
  allowInsecure?: boolean;
}

/** What one link shows. A key and its id go together. */
export interface Credentials {
  token: string | undefined;
  key: Uint8Array<ArrayBuffer> | undefined;
  keyId: string | undefined;
}

const MAX_TOKEN_BYTES = 8 * 1024;
const MAX_KEY_ID_BYTES = 255;
// Names under .localhost are left out: not every resolver keeps them on this machine.
const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

function shortText(name: string, value: unknown, maxBytes: number): string {
  if (typeof value === 'string' && value !== '' && encodeText(value).length <= maxBytes) return value;
  throw invalidOption(name, `a string of 1 to ${maxBytes} bytes`, value);
}

/** Checks `auth`, and returns the function that gives the credentials for a link to a URL. */
export function authOption(
  auth: ChannelAuth,
  isProxied: boolean,
): (url: URL, context: AttemptContext) => Promise<Credentials> {
  checkOptionNames(auth, ['token', 'key', 'keyId', 'allowInsecure'], 'auth');
  const { token } = auth;
  const allowInsecure = booleanOption('auth.allowInsecure', auth.allowInsecure, false);
  const hasKey = auth.key !== undefined || auth.keyId !== undefined;
  const key = hasKey ? sharedKeyOption('auth.key', auth.key as string) : undefined;
  const keyId = key && shortText('auth.keyId', auth.keyId ?? 'default', MAX_KEY_ID_BYTES);
  return async (url, context) => {
    if (token === undefined) return { token, key, keyId };
    if (!allowInsecure && url.protocol !== 'wss:' && (isProxied || !LOOPBACK.test(url.hostname))) {
      throw new UsageError(
        'FW_USAGE_INSECURE_TOKEN',
        'A token is not sent over plain ws to another machine',
        {
          context: { url: url.origin },
          help: ['Use wss://, or set auth.allowInsecure.'],
        },
      );
    }
    return { token: shortText('auth.token', await valueFor(token, context), MAX_TOKEN_BYTES), key, keyId };
  };
}
