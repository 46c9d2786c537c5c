import { setTimeout as delay } from 'node:timers/promises';
import { type NodeSocket, Opcode, type RttSummary, reconnecting, WebSocketFrame } from 'framewire';
import { describeEnd, formatHex, formatMs } from '../format.ts';
import type { LinkStatus, Notice, Report } from '../messages.ts';
import { RETRY } from '../retry.ts';

const PING_INTERVAL_MS = 500;
const PING_TIMEOUT_MS = 3_000;
// Begins the payload of a Ping that nobody asked for, so that the inspector can leave it out.
const TIMED = 'timed ';
const SHOWN_BYTES = 16;
const OPCODE_NAMES = new Map<number, string>(Object.entries(Opcode).map(([name, code]) => [code, name]));

/** The frame-level client: it stays connected to the echo server, pings it, and reports every frame. */
export class NodeClient {
  readonly status: LinkStatus = { state: 'connecting', reconnects: 0 };
  readonly #report: (report: Report) => void;
  #client: NodeSocket | undefined;
  #pings = 0;

  constructor(report: (report: Report) => void) {
    this.#report = report;
  }

  /** Runs until `signal` fires, and gives the round trips of the last connection. */
  async run(url: string, signal: AbortSignal): Promise<RttSummary | undefined> {
    try {
      for await (const client of reconnecting(url, { ...RETRY, pingTimeoutMs: PING_TIMEOUT_MS, signal })) {
        await this.#attend(client, signal);
      }
    } catch (error) {
      if (!signal.aborted) throw error;
    }
    return this.#client?.rtt;
  }

  async send(text: string): Promise<void> {
    await this.#open().send(text);
  }

  /** Sends one message as three frames. */
  async fragment(text: string): Promise<void> {
    const client = this.#open();
    const characters = [...text];
    const size = Math.ceil(characters.length / 3);
    const part = (index: number) => characters.slice(index * size, (index + 1) * size).join('');
    // Queued in one go, so that another page's fragments cannot come between them.
    await Promise.all([
      client.sendFrame(WebSocketFrame.text(part(0), { fin: false })),
      client.sendFrame(WebSocketFrame.continuation(part(1), { fin: false })),
      client.sendFrame(WebSocketFrame.continuation(part(2))),
    ]);
  }

  async ping(): Promise<void> {
    const ping = await this.#open().ping({ payload: Buffer.from(`ping ${++this.#pings}`) });
    if (ping.pongReceived) this.#notice('plain', `Pong after ${formatMs(ping.rttMs)}`);
    else this.#notice('warn', `No Pong: ${ping.reason}`);
  }

  async close(): Promise<void> {
    await this.#open().close(1000, 'bye');
  }

  async #attend(client: NodeSocket, signal: AbortSignal): Promise<void> {
    if (this.#client) {
      this.status.reconnects++;
      this.#notice('good', 'Node client reconnected');
    }
    this.#client = client;
    client.on('frame', (frame) => this.#reportFrame(frame, false));
    client.on('frameSent', (frame) => this.#reportFrame(frame, true));
    client.on('message', ({ data }) => this.#notice('plain', `Echo: ${data}`));
    this.#setState('live');

    const pinging = this.#pingWhileOpen(client, signal);
    const end = await client.closed;
    if (!signal.aborted) {
      this.#notice(end.handshakeCompleted ? 'warn' : 'bad', `Node client ${describeEnd(end)}`);
      this.#setState('reconnecting');
    }
    await pinging;
  }

  async #pingWhileOpen(client: NodeSocket, signal: AbortSignal): Promise<void> {
    while (client.state === 'open' && !signal.aborted) {
      const ping = await client.ping({ payload: Buffer.from(`${TIMED}${++this.#pings}`) });
      if (ping.pongReceived) this.#report({ type: 'ping', rttMs: ping.rttMs });
      else if (ping.reason === 'timeout') this.#report({ type: 'ping', rttMs: null });
      // It rejects only when the signal fires, which also ends the loop.
      await delay(PING_INTERVAL_MS, undefined, { signal }).catch(() => {});
    }
  }

  #reportFrame({ opcode, fin, payload, isControl }: WebSocketFrame, sent: boolean): void {
    const start = payload.subarray(0, SHOWN_BYTES);
    const hex = formatHex(start) + (payload.length > start.length ? ' …' : '');
    const timed = isControl && Buffer.from(start).toString('latin1').startsWith(TIMED);
    const name = OPCODE_NAMES.get(opcode) ?? String(opcode);
    this.#report({ type: 'wire', frame: { sent, opcode: name, fin, length: payload.length, hex, timed } });
  }

  #open(): NodeSocket {
    if (this.#client?.state !== 'open') throw new Error('The Node client is not connected');
    return this.#client;
  }

  #setState(state: LinkStatus['state']): void {
    this.status.state = state;
    this.#report({ type: 'node', status: this.status });
  }

  #notice(tone: Notice['tone'], text: string): void {
    this.#report({ type: 'notice', tone, text });
  }
}
