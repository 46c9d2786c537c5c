import { type BinaryData, concatBytes } from '@framewire/core';
import { AUTH_FRAME } from '@framewire/framing';
import { ChannelError } from '../errors.ts';
import type { FrameLink } from '../frame-link.ts';
import { shortText } from '../options.ts';
import * as Tag from '../tags.ts';
import { AUTH_CHALLENGE, AUTH_PROOF, NONCE_BYTES } from '../wire.ts';
import { isProof, prove, sharedKeyOption } from './key-proof.ts';
import { authFrame, expectAnswer } from './steps.ts';

/** What `sharedKey` returns. Logging it shows no secret. */
export interface SharedKey {
  /** Which of the server's keys it is. */
  readonly id: string;
  /** @internal */
  prove(link: FrameLink, clientNonce: Uint8Array): Promise<void>;
}

const MAX_KEY_ID_BYTES = 255;

/** For `auth.key`: a pre-shared key of at least 16 random bytes, which is proved and never sent. */
export function sharedKey(secret: string | BinaryData, id = 'default'): SharedKey {
  const key = sharedKeyOption('A shared key', secret);
  const keyId = shortText("A shared key's id", id, MAX_KEY_ID_BYTES);
  return {
    id,
    async prove(link, clientNonce) {
      const challenge = await expectAnswer(link, AUTH_FRAME, AUTH_CHALLENGE);
      const exchange = {
        key,
        keyId,
        nonces: concatBytes([clientNonce, challenge.bytes(Tag.Nonce, NONCE_BYTES)]),
      };
      link.send([authFrame(AUTH_PROOF, [[Tag.Proof, await prove(exchange, 'client')]])]);
      const answer = await expectAnswer(link, AUTH_FRAME, AUTH_PROOF);
      if (await isProof(exchange, 'server', answer.bytes(Tag.Proof))) return;
      throw new ChannelError('FW_CHANNEL_SERVER_UNPROVEN', 'The server does not have the shared key');
    },
  };
}
