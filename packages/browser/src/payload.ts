import { encodeText, type Message, type SendData, toBytes } from '@framewire/core';

/** What native WebSocket sends as it is. Anything else it would turn into text, or refuse. */
export type Payload = string | Blob | Uint8Array<ArrayBuffer>;

export function toPayload(data: SendData): Payload {
  // The tag, unlike instanceof, holds for a Blob from another frame.
  if (typeof data === 'string' || / (Blob|File)]$/.test(Object.prototype.toString.call(data))) {
    return data as Payload;
  }
  const bytes = toBytes(data as Exclude<SendData, Blob>);
  const { buffer } = bytes;
  // Web IDL refuses views of shared and of resizable memory, so those are copied.
  const isPlain = buffer instanceof ArrayBuffer && !(buffer as { resizable?: boolean }).resizable;
  return isPlain ? (bytes as Uint8Array<ArrayBuffer>) : new Uint8Array(bytes);
}

/** The payload's size on the wire, before any compression. */
export function payloadBytes(payload: Payload): number {
  if (typeof payload === 'string') {
    return /[\x80-\uffff]/.test(payload) ? encodeText(payload).length : payload.length;
  }
  return 'size' in payload ? payload.size : payload.length;
}

export function toMessage(data: string | ArrayBuffer): Message {
  return typeof data === 'string' ? { type: 'text', data } : { type: 'binary', data: new Uint8Array(data) };
}
