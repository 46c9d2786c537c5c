import { CodecError, describeValue } from '@framewire/core';
import type { Codec, Compressor } from '../codec.ts';
import type { MessageType, ProtocolSettings } from './definition.ts';
import { readEnvelope, startsWith, writeEnvelope } from './envelope.ts';

/** One message type in one codec and compressor, with the envelope that says so. */
interface Route {
  type: MessageType;
  codec: Codec;
  compressor: Compressor | undefined;
  envelope: Uint8Array;
}

// A stream mostly repeats a few envelopes, and comparing with those is quicker than parsing.
const RECENT_ROUTES = 8;

/** Finds routes by name or by envelope. It keeps one for each combination that the protocol allows. */
export class Routes {
  readonly #settings: ProtocolSettings;
  readonly #byType = new Map<MessageType, Route[]>();
  readonly #recent: Route[] = [];

  constructor(settings: ProtocolSettings) {
    this.#settings = settings;
  }

  type(name: string): MessageType {
    const { types } = this.#settings;
    const type = types.get(name);
    if (type) return type;
    throw new CodecError(
      'FW_CODEC_UNKNOWN_TYPE',
      `The protocol ${this.#settings.name} has no such message type`,
      {
        messageType: typeof name === 'string' ? name : describeValue(name),
        context: { types: [...types.keys()].join(', ') },
      },
    );
  }

  codec(name: string, among: readonly Codec[] = this.#settings.codecs): Codec {
    return named(among, name, 'codec');
  }

  compressor(name: string | undefined): Compressor | undefined {
    return name === undefined ? undefined : named(this.#settings.compressors, name, 'compressor');
  }

  route(type: MessageType, codec: Codec, compressor: Compressor | undefined): Route {
    const known = this.#byType.get(type) ?? [];
    for (const route of known) if (route.codec === codec && route.compressor === compressor) return route;
    const envelope = writeEnvelope({ type: type.name, codec: codec.name, compressor: compressor?.name });
    const route = { type, codec, compressor, envelope };
    this.#byType.set(type, [...known, route]);
    return route;
  }

  /** The route that the bytes begin with. */
  read(bytes: Uint8Array): Route {
    for (const route of this.#recent) if (startsWith(bytes, route.envelope)) return route;
    const envelope = readEnvelope(bytes);
    const type = this.type(envelope.type);
    try {
      const codec = this.codec(envelope.codec, type.codec && [type.codec]);
      const route = this.route(type, codec, this.compressor(envelope.compressor));
      if (!startsWith(bytes, route.envelope)) {
        throw new CodecError(
          'FW_CODEC_ENVELOPE',
          'The envelope spells out a format that has a number, or is not UTF-8',
        );
      }
      if (this.#recent.unshift(route) > RECENT_ROUTES) this.#recent.pop();
      return route;
    } catch (error) {
      throw (error as CodecError).inMessage(type.name);
    }
  }
}

function named<Format extends { name: string }>(
  formats: readonly Format[],
  name: string,
  kind: string,
): Format {
  for (const format of formats) if (format.name === name) return format;
  throw new CodecError('FW_CODEC_UNKNOWN_FORMAT', `The ${kind} ${name} is not one of this protocol's`, {
    context: { available: formats.map((format) => format.name).join(', ') || 'none' },
    help: ['List it in defineProtocol on both sides.'],
  });
}
