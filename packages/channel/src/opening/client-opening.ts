import type { Protocol, ProtocolChoice, ProtocolOffer } from '@framewire/codecs';
import { concatBytes } from '@framewire/core';
import { ControlCommand, decodeError, FrameType } from '@framewire/framing';
import type { Credentials } from '../client-auth.ts';
import { type Command, commandFrame } from '../command.ts';
import { ChannelError, peerFault } from '../errors.ts';
import type { FrameLink } from '../frame-link.ts';
import type { ChannelSettings } from '../options.ts';
import * as Tag from '../tags.ts';
import type { Terms } from '../terms.ts';
import { randomBytes } from '../web-crypto.ts';
import {
  AUTH_CHALLENGE,
  AUTH_HELLO,
  AUTH_PROOF,
  NONCE_BYTES,
  RESUME_TOKEN_BYTES,
  WIRE_VERSION,
} from '../wire.ts';
import { isProof, prove } from './shared-key.ts';
import {
  agreeLimits,
  asCommand,
  authFrame,
  limitFields,
  negotiateFrame,
  readOffer,
  refusalError,
} from './steps.ts';

/** A new session, or nothing if the old one goes on. */
export type Welcome = [terms?: Terms, resumeToken?: Uint8Array];

export async function openAsClient(
  link: FrameLink,
  settings: ChannelSettings,
  protocol: Protocol | undefined,
  { token, key, keyId }: Credentials,
  resumeToken: Uint8Array | undefined,
): Promise<Welcome> {
  const nonce = randomBytes(NONCE_BYTES);
  const bothNonces = (theirs: Command): Uint8Array =>
    concatBytes([nonce, theirs.bytes(Tag.Nonce, NONCE_BYTES)]);
  async function answer(type: FrameType, code: number): Promise<Command> {
    const frame = await link.next();
    if (frame.type === FrameType.Error) throw refusalError(decodeError(frame.payload));
    return asCommand(frame, type, code);
  }

  link.send([
    commandFrame(ControlCommand.Connect, [
      [Tag.WireVersion, WIRE_VERSION],
      [Tag.Nonce, nonce],
      [Tag.ResumeToken, resumeToken],
      [Tag.Sealed, settings.cipher !== undefined],
      ...limitFields(settings),
    ]),
    negotiateFrame(protocol?.offer),
    authFrame(AUTH_HELLO, [
      [Tag.Token, token],
      [Tag.KeyId, keyId],
    ]),
  ]);
  if (key) {
    const exchange = [
      key,
      keyId as string,
      bothNonces(await answer(FrameType.Auth, AUTH_CHALLENGE)),
    ] as const;
    link.send([authFrame(AUTH_PROOF, [[Tag.Proof, await prove(exchange, 'client')]])]);
    if (!(await isProof(exchange, 'server', (await answer(FrameType.Auth, AUTH_PROOF)).bytes(Tag.Proof)))) {
      throw new ChannelError('FW_CHANNEL_SERVER_UNPROVEN', 'The server does not have the shared key');
    }
  }

  const connect = await answer(FrameType.Control, ControlCommand.Connect);
  if (resumeToken && connect.has(Tag.Resumed)) return [];
  const choice = checkedChoice(
    protocol?.offer,
    readOffer(await answer(FrameType.Control, ControlCommand.Negotiate)),
  );
  const cipher = await settings.cipher?.({ role: 'client', sessionId: bothNonces(connect) });
  return [
    { ...agreeLimits(settings, connect), protocol, choice, cipher },
    connect.bytes(Tag.ResumeToken, RESUME_TOKEN_BYTES),
  ];
}

function checkedChoice(
  offer: ProtocolOffer | undefined,
  answer: ProtocolOffer | undefined,
): ProtocolChoice | undefined {
  if (!offer && !answer) return undefined;
  if (offer && answer) {
    const { name, version, codecs, compression } = offer;
    const [codec] = answer.codecs;
    const compressor: string | undefined = answer.compression[0];
    const isOffered =
      codecs.includes(codec) && (compressor === undefined || compression.includes(compressor));
    if (isOffered && answer.name === name && answer.version === version)
      return { name, version, codec, compressor };
  }
  throw peerFault('it chose a protocol that was not offered');
}
