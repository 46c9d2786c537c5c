import type { BinaryData } from '@framewire/core';
import type { Codec, Compressor } from '../codec.ts';
import type { ProtocolOffer } from './negotiate.ts';
import type { StandardSchema } from './standard-schema.ts';

/** One message type: a schema, or a schema and a codec of its own, each of which may be left out. */
export type MessageDefinition =
  | StandardSchema
  | {
      readonly schema?: StandardSchema;
      readonly codec?: Codec<unknown, never>;
      /** Overrides the protocol's setting. */
      readonly keepUnknownFields?: boolean;
    };

/** A protocol's message types, by name. */
export type MessageDefinitions = Readonly<Record<string, MessageDefinition>>;

type TypesOf<Definition> = Definition extends StandardSchema
  ? NonNullable<Definition['~standard']['types']>
  : Definition extends { readonly schema: infer Schema extends StandardSchema }
    ? NonNullable<Schema['~standard']['types']>
    : Definition extends { readonly codec: Codec<infer Output, infer Input> }
      ? { input: Input; output: Output }
      : { input: unknown; output: unknown };

/** The data that may be sent as a message of this definition. */
export type MessageInput<Definition> = TypesOf<Definition>['input'];

/** What `encode` takes: a union tagged by `type`. */
export type OutgoingMessage<Messages extends MessageDefinitions> = {
  [Type in keyof Messages & string]: { type: Type; data: MessageInput<Messages[Type]> };
}[keyof Messages & string];

/** What `decode` gives: a union tagged by `type`. */
export type IncomingMessage<Messages extends MessageDefinitions> = {
  [Type in keyof Messages & string]: { type: Type; data: TypesOf<Messages[Type]>['output'] };
}[keyof Messages & string];

/** What `defineProtocol` takes. */
export interface ProtocolDefinition<Messages extends MessageDefinitions> {
  name: string;
  /** A whole number. Default 1. */
  version?: number;
  messages: Messages;
  /** In order of preference. Default: JSON. */
  codecs?: readonly Codec[];
  /** In order of preference. Default: none. */
  compression?: readonly Compressor[];
  /** Smaller bodies go uncompressed. Default 256. */
  compressionThresholdBytes?: number;
  /** The largest body, before compression and after decompression. Default 16 MiB. A codec has its own `maxBytes`. */
  maxMessageBytes?: number;
  /** Put back the fields that a schema strips from what is received. Default false. */
  keepUnknownFields?: boolean;
}

/** Picks among a protocol's formats by name. What `negotiate` returns will do. */
export interface EncodeOptions {
  readonly codec?: string;
  /** Given as undefined, it means none. Left out, it means the first. */
  readonly compressor?: string | undefined;
}

interface ProtocolIdentity {
  readonly name: string;
  readonly version: number;
  /** For `negotiate`. */
  readonly offer: ProtocolOffer;
}

interface ProtocolMethods<Outgoing, Incoming> {
  /** Checks the message against its schema, and encodes it. */
  encode(message: Outgoing, options?: EncodeOptions): Promise<Uint8Array<ArrayBuffer>>;
  /** Decodes by the formats that the bytes name, and gives the schema's output. */
  decode(bytes: BinaryData): Promise<Incoming>;
}

// As one interface it would be invariant in Messages, and no protocol would fit a plain `Protocol`.
/** Named message types, and the formats that they travel in. Its functions need no `this`. */
export type Protocol<Messages extends MessageDefinitions = MessageDefinitions> = ProtocolIdentity &
  ProtocolMethods<OutgoingMessage<Messages>, IncomingMessage<Messages>>;
