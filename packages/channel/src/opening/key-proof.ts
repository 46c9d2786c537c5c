import { type BinaryData, concatBytes, encodeText, invalidOption, toBytes } from '@framewire/core';
import { subtleCrypto } from '../web-crypto.ts';

// Anyone who sees a proof can try keys against it at leisure, so a password will not do.
const MIN_KEY_BYTES = 16;

export function sharedKeyOption(name: string, key: string | BinaryData): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(toBytes(key, name));
  if (bytes.length < MIN_KEY_BYTES) throw invalidOption(name, `at least ${MIN_KEY_BYTES} random bytes`, key);
  return bytes;
}

/** One exchange. `nonces` is the client's and then the server's, so a proof is good for this one only. */
export interface KeyExchange {
  key: Uint8Array<ArrayBuffer>;
  keyId: string;
  nonces: Uint8Array;
}

type Prover = 'client' | 'server';

async function hmacInput(
  { key, keyId, nonces }: KeyExchange,
  prover: Prover,
): Promise<[CryptoKey, Uint8Array<ArrayBuffer>]> {
  const imported = await subtleCrypto().importKey('raw', key, { name: 'HMAC', hash: 'SHA-256' }, false, [
    'sign',
    'verify',
  ]);
  return [imported, concatBytes([encodeText(`framewire ${prover} proof`), nonces, encodeText(keyId)])];
}

export async function prove(exchange: KeyExchange, prover: Prover): Promise<Uint8Array> {
  return new Uint8Array(await subtleCrypto().sign('HMAC', ...(await hmacInput(exchange, prover))));
}

export async function isProof(
  exchange: KeyExchange,
  prover: Prover,
  proof: Uint8Array<ArrayBuffer>,
): Promise<boolean> {
  const [key, data] = await hmacInput(exchange, prover);
  return subtleCrypto().verify('HMAC', key, proof, data);
}
