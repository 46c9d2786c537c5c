import {
  abortedError,
  type CloseResult,
  checkCloseReason,
  closeCodeError,
  closedUnlessAborted,
  closeTimeoutError,
  connectionLostError,
  deferred,
  Emitter,
  emitSafely,
  errorAfterEnd,
  type FramewireError,
  Inbox,
  ignore,
  isIntegerIn,
  type Message,
  ProtocolError,
  type SendData,
  type Socket,
  type SocketEvents,
  type SocketSettings,
  type SocketState,
  type SocketStats,
  sendBufferFullError,
  type WaitOptions,
  waitSignal,
} from '@framewire/core';
import { NATIVE_OPEN } from './dial.ts';
import { MessageStore } from './message-store.ts';
import { payloadBytes, toMessage, toPayload } from './payload.ts';
import { SendBuffer } from './send-buffer.ts';
import { USE_MESSAGES, USE_ROUND_TRIP, unsupported } from './unsupported.ts';

/** An open WebSocket in a page or a worker. */
export interface BrowserSocket extends Socket, Omit<Emitter<SocketEvents>, keyof Socket> {}

const ABNORMAL_CLOSURE = 1006;
const POLICY_VIOLATION = 1008;
const MESSAGE_TOO_BIG = 1009;
// Scripts may send only 1000 and 3000 to 4999, so 1009 goes on the wire as 4009.
const PRIVATE_CODE_OFFSET = 3000;
// So the close timeout is late by a quarter at most.
const CLOSE_CHECKS = 4;

/**
 * The Socket interface over an open native WebSocket. It ends once, in `#finish`: when the browser
 * reports the close, or earlier if this side gives up. After that the native socket is not heard.
 */
export class NativeSocket extends Emitter<SocketEvents> implements BrowserSocket {
  readonly #native: WebSocket;
  readonly #settings: SocketSettings;
  readonly #store = new MessageStore();
  readonly #inbox: Inbox;
  readonly #sendBuffer: SendBuffer;
  readonly #closed = deferred<CloseResult>();
  readonly #totals = {
    messagesSent: 0,
    messagesReceived: 0,
    messagesDropped: 0,
    bytesSent: 0,
    bytesReceived: 0,
  };
  /** The Close that this side sent, if it began the closing. */
  #ownClose: Pick<CloseResult, 'code' | 'reason' | 'initiator'> | undefined;
  #closeTimer: ReturnType<typeof setInterval> | undefined;
  #result: CloseResult | undefined;

  constructor(native: WebSocket, settings: SocketSettings) {
    super();
    this.#native = native;
    this.#settings = settings;
    this.#sendBuffer = new SendBuffer(native, settings.maxBufferedBytes);
    this.#inbox = new Inbox(
      this.#store,
      {
        hasMessageListener: () => this.listenerCount('message') > 0,
        emitMessage: (message) => emitSafely(this, 'message', message),
        onDropped: (count) => {
          this.#totals.messagesDropped += count;
          emitSafely(this, 'drop', count);
        },
        onOverflow: (error) => this.#fail(error, POLICY_VIOLATION),
      },
      settings,
    );
    native.onmessage = ({ data }) => this.#onMessage(toMessage(data));
    native.onclose = (event) => this.#onClose(event);
  }

  get url(): string {
    return this.#native.url;
  }

  get protocol(): string {
    return this.#native.protocol;
  }

  get extensions(): string {
    return this.#native.extensions;
  }

  get state(): SocketState {
    if (this.#result) return this.#result.handshakeCompleted ? 'closed' : 'aborted';
    if (this.#ownClose) return 'close-sent';
    return this.#native.readyState === NATIVE_OPEN ? 'open' : 'close-received';
  }

  get closed(): Promise<CloseResult> {
    return this.#closed.promise;
  }

  get bufferedBytes(): number {
    return this.#result ? 0 : this.#native.bufferedAmount;
  }

  get stats(): SocketStats {
    return { ...this.#totals, unreadBytes: this.#store.bytes };
  }

  // Not async: a wrapping promise would make the quiet rejections count as unhandled.
  send(data: SendData, options?: WaitOptions): Promise<void> {
    try {
      const signal = waitSignal(options);
      const payload = toPayload(data);
      const bytes = payloadBytes(payload);
      if (this.state === 'open' && this.#sendBuffer.wouldOverflow(bytes)) {
        this.#fail(sendBufferFullError(this.#settings.maxBufferedBytes));
      }
      // The native socket would discard the message without a word.
      if (this.state !== 'open') return this.#refuseSend();
      this.#native.send(payload);
      this.#totals.messagesSent++;
      this.#totals.bytesSent += bytes;
      return this.#sendBuffer.room(signal);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  receive(options?: WaitOptions): Promise<Message> {
    return this.#inbox.read('message', options);
  }

  messages(options?: WaitOptions): AsyncIterableIterator<Message> {
    return this.#inbox.iterate('message', options);
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<Message> {
    return this.messages();
  }

  async close(code = 1000, reason = '', options?: WaitOptions): Promise<CloseResult> {
    if (code !== 1000 && !isIntegerIn(code, 3000, 4999)) throw closeCodeError(code);
    checkCloseReason(reason);
    const signal = waitSignal(options);
    if (this.state === 'open') {
      this.#ownClose = { code, reason, initiator: 'local' };
      this.#native.close(code, reason);
    }
    this.#watchClosing();
    return closedUnlessAborted(this, signal);
  }

  abort(): void {
    this.#fail(abortedError());
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.close();
  }

  // The Node client's methods. BrowserSocket leaves them out; these are for callers without types.

  get rtt(): never {
    throw unsupported('rtt', USE_ROUND_TRIP);
  }

  ping(): Promise<never> {
    return Promise.reject(unsupported('ping()', USE_ROUND_TRIP));
  }

  sendStream(): Promise<never> {
    return Promise.reject(unsupported('sendStream()', USE_MESSAGES));
  }

  sendFrame(): Promise<never> {
    return Promise.reject(unsupported('sendFrame()', USE_MESSAGES));
  }

  receiveFrame(): Promise<never> {
    return Promise.reject(unsupported('receiveFrame()', USE_MESSAGES));
  }

  frames(): never {
    throw unsupported('frames()', USE_MESSAGES);
  }

  protected listenerComing(event: string): void {
    if (event === 'message') this.#inbox.listenerComing();
    else if (event === 'frame' || event === 'frameSent') throw unsupported(`${event} event`, USE_MESSAGES);
  }

  #refuseSend(): Promise<never> {
    this.#watchClosing();
    // When the peer is closing, the browser keeps its code back until the end.
    const end = Promise.resolve(this.#result ?? this.#ownClose ?? this.closed);
    const refusal = end.then((result) => Promise.reject(errorAfterEnd(result)));
    refusal.catch(ignore);
    return refusal;
  }

  #onMessage(message: Message): void {
    const bytes = payloadBytes(message.data);
    const { maxMessageBytes } = this.#settings;
    if (bytes > maxMessageBytes) {
      const error = new ProtocolError(
        'FW_PROTO_MESSAGE_TOO_LARGE',
        'A message is larger than maxMessageBytes',
        {
          kind: 'message-too-large',
          closeCode: MESSAGE_TOO_BIG,
          context: { bytes, maxMessageBytes },
          help: ['Raise maxMessageBytes.'],
        },
      );
      this.#fail(error, MESSAGE_TOO_BIG);
      return;
    }
    this.#totals.messagesReceived++;
    this.#totals.bytesReceived += bytes;
    this.#sendBuffer.check();
    if (this.#inbox.offer(message)) return;
    this.#store.add(message, bytes);
    this.#inbox.arrived();
  }

  #onClose({ code, reason, wasClean }: CloseEvent): void {
    const isLost = code === ABNORMAL_CLOSURE;
    this.#finish({
      code,
      reason,
      handshakeCompleted: wasClean,
      initiator: this.#ownClose ? 'local' : isLost ? 'transport' : 'peer',
      ...(isLost && { error: connectionLostError() }),
    });
  }

  /** Gives up when closing has gone `closeTimeoutMs` without the send buffer shrinking. */
  #watchClosing(): void {
    if (this.#result || this.#closeTimer) return;
    const { closeTimeoutMs } = this.#settings;
    let buffered = this.bufferedBytes;
    let progressAt = performance.now();
    let idleChecks = 0;
    this.#closeTimer = setInterval(() => {
      if (this.bufferedBytes < buffered) {
        buffered = this.bufferedBytes;
        progressAt = performance.now();
        idleChecks = 0;
      } else if (++idleChecks > 1 && performance.now() - progressAt >= closeTimeoutMs) {
        // Never at the first check: after a long task, the peer's answer may be queued behind it.
        this.#fail(closeTimeoutError(closeTimeoutMs));
      }
    }, closeTimeoutMs / CLOSE_CHECKS);
  }

  /** A script cannot drop the link. The browser is left to close it, and the socket ends now. */
  #fail(error: FramewireError, code = ABNORMAL_CLOSURE): void {
    if (this.#result) return;
    const initiator = this.state === 'close-received' ? 'peer' : 'local';
    this.#native.close(code + PRIVATE_CODE_OFFSET);
    this.#finish({ code, reason: '', handshakeCompleted: false, initiator, error });
  }

  #finish(result: CloseResult): void {
    this.#result = result;
    clearInterval(this.#closeTimer);
    this.#native.onmessage = this.#native.onclose = null;
    const isAllSent = result.handshakeCompleted && this.#native.bufferedAmount === 0;
    this.#sendBuffer.settle(isAllSent ? undefined : errorAfterEnd(result));
    this.#inbox.end(result);
    this.#closed.resolve(result);
    emitSafely(this, 'close', result);
  }
}
