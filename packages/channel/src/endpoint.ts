import {
  abortedError,
  closeTimeoutError,
  deferred,
  emitSafely,
  errorAfterEnd,
  type FramewireError,
  MIB,
  nextTurn,
  type PingResult,
} from '@framewire/core';
import { type BareFrame, KEEP_ALIVE_FRAME, PING_COMMAND } from '@framewire/framing';
import type { Reconnection } from './channel.ts';
import type { ChannelCloseResult, Closing } from './closing.ts';
import { commandFrame } from './command.ts';
import { ChannelError, peerFault } from './errors.ts';
import type { FrameLink } from './frame-link.ts';
import { type Events, INVALID_PAYLOAD, Incoming } from './incoming.ts';
import { type KeepAlive, keepAlive } from './keep-alive.ts';
import type { ChannelSettings } from './options.ts';
import { Outgoing } from './outgoing.ts';
import { Pings } from './pings.ts';
import { disconnectFrame, type Farewell, Session } from './session/session.ts';
import * as Tag from './tags.ts';
import type { Terms } from './terms.ts';
import { MAX_PAYLOAD_BYTES } from './wire.ts';

/** What the client and the server each add to an endpoint. */
export interface EndpointHooks {
  /** The peer's first Ack on a link has come. */
  inStep?(): void;
  /** The link is lost. */
  lost(): void;
  closed(): void;
}

const ABNORMAL = 1006;
// Any less, and a peer that is only busy would lose its link.
const MIN_CLOSING_PROBE_MS = 1000;

/** One end of a channel: it joins a session to the link of the moment, to timers and to the application. */
export class Endpoint {
  readonly settings: ChannelSettings;
  readonly incoming: Incoming;
  readonly pings: Pings = new Pings();
  readonly closed = deferred<ChannelCloseResult>();
  terms!: Terms;
  outgoing!: Outgoing;
  link: FrameLink | undefined;
  closing: Closing | undefined;
  result: ChannelCloseResult | undefined;
  readonly #events: Events;
  readonly #hooks: EndpointHooks;
  #session!: Session;
  #keepAlive: KeepAlive | undefined;
  #flushScheduled = false;
  #closeTimer: ReturnType<typeof setInterval> | undefined;

  constructor(events: Events, settings: ChannelSettings, terms: Terms, hooks: EndpointHooks) {
    this.settings = settings;
    this.#events = events;
    this.#hooks = hooks;
    this.incoming = new Incoming(
      events,
      () => this.#session.isAckDue && this.#flushSoon(),
      (error) => {
        // The peer's Disconnect may overtake the decoding, and the end is still not a clean one.
        const end = this.result ?? this.closing;
        if (end) end.error ??= error;
        else this.close({ code: INVALID_PAYLOAD, reason: error.code, error });
      },
    );
    this.begin(terms);
  }

  get unconfirmed(): number {
    return this.#session.unconfirmed + this.outgoing.count + (this.closing?.refused ?? 0);
  }

  /** Starts a session, in place of any other. */
  begin(terms: Terms): void {
    this.terms = terms;
    this.#session = new Session(
      terms,
      (arrival) => this.incoming.add(arrival),
      (id) => this.pings.receive(id),
      (farewell, abrupt) => this.#onPeerEnd(farewell, abrupt),
    );
    this.outgoing = new Outgoing(
      this.#session,
      terms,
      this.settings.maxBufferedBytes,
      () => this.#onProgress(),
      (error) => this.abort(error),
    );
  }

  /** Goes on over this link, in place of any other. */
  attach(link: FrameLink, reconnection?: Reconnection): void {
    this.#detach()?.abort(abortedError());
    this.link = link;
    this.#watchLink();
    this.#flush();
    // Before listening, or a link that is lost already would report its end ahead of its beginning.
    if (reconnection) emitSafely(this.#events, 'reconnect', reconnection);
    link.listen((frames) => {
      if (this.link !== link) return;
      if (link.error) this.#onLost(link.error);
      else this.#onFrames(frames);
    });
  }

  close(farewell: Omit<Closing, 'initiator' | 'refused'>): void {
    this.#beginClosing({ ...farewell, initiator: 'local', refused: 0 });
    this.#onProgress();
  }

  /** Ends a closing that cannot be finished. It is an error only if something may be lost. */
  stop(error: FramewireError, initiator?: ChannelCloseResult['initiator']): void {
    const { closing } = this;
    if (closing && this.unconfirmed === closing.refused) this.#finish(closing, false);
    else this.abort(error, initiator);
  }

  abort(error: FramewireError, initiator: ChannelCloseResult['initiator'] = 'local'): void {
    // So that the peer need not wait for us to resume.
    this.link?.send([disconnectFrame(ABNORMAL, error.code, true)]);
    this.#finish({ code: ABNORMAL, reason: '', initiator, error: this.closing?.error ?? error }, false);
  }

  ping(timeoutMs: number, signal: AbortSignal | undefined): Promise<PingResult> | PingResult {
    if (!this.link) return { pongReceived: false, reason: 'closed' };
    const write = (id: string): void => this.#flush([commandFrame(PING_COMMAND, [[Tag.Payload, id]])]);
    return this.pings.send(write, timeoutMs, signal);
  }

  #onFrames(frames: readonly BareFrame[]): void {
    const { link } = this;
    const session = this.#session;
    const wasInStep = session.inStep;
    const pongs: BareFrame[] = [];
    this.#keepAlive?.heard();
    try {
      for (const frame of frames) {
        const pong = this.link === link && session.receive(frame);
        if (pong) pongs.push(pong);
      }
    } catch (error) {
      this.abort(error as FramewireError);
    }
    if (this.link !== link) return;
    if (session.inStep && !wasInStep) this.#hooks.inStep?.();
    // They are timed, so they do not wait to share a message.
    if (pongs.length > 0) this.#flush(pongs);
    this.outgoing.flush();
  }

  #onLost(error: Error): void {
    this.#detach();
    emitSafely(this.#events, 'disconnect', error);
    if (!this.result) this.#hooks.lost();
  }

  #onProgress(): void {
    const { closing } = this;
    const session = this.#session;
    // The last Ack of a session can always be lost, so no message may depend on it: Disconnect waits for theirs.
    if (closing && this.outgoing.count + session.length === 0 && (closing.leaving || session.end(closing))) {
      this.#flush();
      this.#finish(closing, !closing.leaving);
    }
    // A full frame need not wait for the turn to end, and the peer can read it while we make the next.
    if (session.inStep && session.bufferedBytes >= MAX_PAYLOAD_BYTES) this.#flush();
    else this.#flushSoon();
  }

  #watchLink(): void {
    const { link, closing, settings } = this;
    const { intervalMs, timeoutMs } = settings.keepAlive;
    // Closing probes sooner, so that a dead link is found while there is time to resume. The answers also open
    // the window by whatever a slow reader has read, which counts as progress.
    const limitMs =
      closing && !closing.leaving ? Math.max(settings.closeTimeoutMs / 4, MIN_CLOSING_PROBE_MS) : Infinity;
    this.#keepAlive?.stop();
    this.#keepAlive =
      link &&
      keepAlive(
        { intervalMs: Math.min(intervalMs, limitMs), timeoutMs: Math.min(timeoutMs, limitMs) },
        () => this.#flush([{ type: KEEP_ALIVE_FRAME, flags: 0, payload: new Uint8Array(0) }]),
        () => link.abort(new ChannelError('FW_CHANNEL_SILENT', 'The other side did not answer a KeepAlive')),
      );
  }

  #onPeerEnd(farewell: Farewell, abrupt: boolean): void {
    const closing: Closing = { ...farewell, initiator: 'peer', refused: 0 };
    if (abrupt) {
      closing.error = new ChannelError('FW_CHANNEL_PEER_ABORTED', 'The other side gave up the channel', {
        context: { reason: farewell.reason },
      });
      this.#finish(closing, false);
    } else if (!this.closing) {
      this.#beginClosing(closing);
      // A peer that has closed may never read again, so nothing more waits for its window.
      closing.refused = this.outgoing.abort(errorAfterEnd(closing));
    }
  }

  #beginClosing(closing: Closing): void {
    if (this.closing || this.result) return;
    const { closeTimeoutMs } = this.settings;
    this.closing = closing;
    this.#watchLink();
    // Once the peer has all that we sent, only its farewell is missing, and more data is no progress.
    let { confirmed } = this.#session;
    this.#closeTimer = setInterval(() => {
      if (confirmed === this.#session.confirmed) this.stop(closeTimeoutError(closeTimeoutMs));
      confirmed = this.#session.confirmed;
    }, closeTimeoutMs);
  }

  #finish(
    { code, reason, initiator, error }: Farewell & Pick<ChannelCloseResult, 'initiator' | 'error'>,
    handshakeCompleted: boolean,
  ): void {
    if (this.result) return;
    const result = {
      code,
      reason,
      handshakeCompleted,
      initiator,
      unconfirmed: this.unconfirmed,
      ...(error && { error }),
    };
    this.result = result;
    clearInterval(this.#closeTimer);
    this.#detach()?.close();
    this.outgoing.abort(errorAfterEnd(result));
    this.incoming.end(result);
    this.#hooks.closed();
    // Listeners get the last messages first.
    Promise.resolve(this.incoming.decoding).then(() => {
      emitSafely(this.#events, 'close', result);
      this.closed.resolve(result);
    });
  }

  #detach(): FrameLink | undefined {
    const { link } = this;
    this.link = undefined;
    this.#watchLink();
    this.#session.detach();
    this.pings.close();
    return link;
  }

  #flushSoon(): void {
    if (this.#flushScheduled || !this.link) return;
    this.#flushScheduled = true;
    nextTurn(() => {
      this.#flushScheduled = false;
      this.#flush();
    });
  }

  #flush(urgent: BareFrame[] = []): void {
    const { link } = this;
    if (!link) return;
    link.send(this.#session.flush(urgent));
    // The window bounds our data, so only answers that the peer asks for and never reads can reach this.
    if (link.socket.bufferedBytes > 2 * this.terms.windowBytes + MIB)
      link.abort(peerFault('it does not read'));
  }
}
