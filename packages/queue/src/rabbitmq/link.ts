import { backoffDelayMs, ignore, throwLater, unlessAborted, waitToRetry, watchSignal } from '@framewire/core';
import type { ChannelModel, ConfirmChannel, SocketOptions } from 'amqplib';
import { brokerClosed } from '../errors.ts';
import { refused, unreachable } from './errors.ts';
import type { RabbitmqSettings } from './options.ts';

export type Driver = typeof import('amqplib');

/** One AMQP channel. Any error that RabbitMQ raises on it ends it. */
export class Lane {
  readonly channel: ConfirmChannel;
  isOpen = true;
  /** Set if RabbitMQ ended this channel alone, and not the connection. */
  error: Error | undefined;

  constructor(channel: ConfirmChannel) {
    this.channel = channel;
    channel.on('error', (error) => {
      this.error = error;
    });
    channel.prependListener('close', () => {
      this.isOpen = false;
    });
  }

  get isDisconnected(): boolean {
    return !this.isOpen && !this.error;
  }

  async close(): Promise<void> {
    if (this.isOpen) await this.channel.close().catch(ignore);
  }
}

/** A connection that is made again, with backoff, until it is closed. */
export class Link {
  readonly #driver: Driver;
  readonly #settings: RabbitmqSettings;
  readonly #stop = new AbortController();
  readonly #waiters = new Set<() => void>();
  #connection: ChannelModel | undefined;
  #socket: AbortController | undefined;
  #lastError: unknown;
  #waits = 0;

  constructor(driver: Driver, settings: RabbitmqSettings) {
    this.#driver = driver;
    this.#settings = settings;
  }

  /** When a call that is made now stops waiting for a connection. */
  deadline(): number {
    return performance.now() + this.#settings.connectTimeoutMs;
  }

  async connect(signal?: AbortSignal): Promise<void> {
    signal?.throwIfAborted();
    const { url, host, login, secureContext, connectTimeoutMs, backoff } = this.#settings;
    const socket = new AbortController();
    this.#socket = socket;
    const socketOptions = {
      credentials: login && this.#driver.credentials.plain(...login),
      secureContext,
      noDelay: true,
      timeout: connectTimeoutMs,
      signal: socket.signal,
    };
    const connecting = this.#driver.connect(url, socketOptions as SocketOptions);
    const connection = await unlessAborted(connecting, signal).catch((error) => {
      this.#lastError = error;
      socket.abort();
      signal?.throwIfAborted();
      throw unreachable(host, error);
    });
    const openedAtMs = performance.now();
    connection.on('error', ignore).on('close', (error) => {
      this.#connection = undefined;
      this.#lastError = error;
      if (this.#stop.signal.aborted) return;
      // After missed heartbeats the driver leaves its socket half open.
      socket.abort();
      if (performance.now() - openedAtMs >= backoff.stableAfterMs) this.#waits = 0;
      this.#report(unreachable(host, error));
      this.#reconnect();
    });
    this.#connection = connection;
    for (const wake of this.#waiters) wake();
  }

  /** A new channel, once there is a connection. */
  async openLane(deadlineMs: number, signal?: AbortSignal): Promise<Lane> {
    for (;;) {
      this.#stop.signal.throwIfAborted();
      const connection = this.#connection;
      try {
        const channel = await connection?.createConfirmChannel();
        if (channel && this.#connection === connection) return new Lane(channel);
      } catch (error) {
        if (this.#connection === connection) throw refused(error);
      }
      await this.#connected(deadlineMs, signal);
    }
  }

  /** Does `work` on a channel of its own, and again if the connection is lost meanwhile. */
  async run<Result>(
    work: (channel: ConfirmChannel) => Promise<Result>,
    deadlineMs = this.deadline(),
  ): Promise<Result> {
    for (;;) {
      const lane = await this.openLane(deadlineMs);
      try {
        return await work(lane.channel);
      } catch (error) {
        if (!lane.isDisconnected) throw refused(error);
      } finally {
        await lane.close();
      }
    }
  }

  /** Ends all waiting, and closes the connection once `drained` has settled or the timeout has passed. */
  async close(drained?: Promise<unknown>): Promise<void> {
    const timer = setTimeout(() => this.#socket?.abort(), this.#settings.connectTimeoutMs);
    if (this.#connection) await drained;
    this.#stop.abort(brokerClosed());
    const connection = this.#connection;
    if (connection) await new Promise((resolve) => connection.on('close', resolve).close().catch(resolve));
    clearTimeout(timer);
    this.#socket?.abort();
  }

  #connected(deadlineMs: number, signal: AbortSignal | undefined): Promise<void> {
    return new Promise((resolve, reject) => {
      for (const each of [signal, this.#stop.signal]) each?.throwIfAborted();
      if (this.#connection) return resolve();
      const leave = (): void => {
        this.#waiters.delete(wake);
        clearTimeout(timer);
        for (const unwatch of watches) unwatch();
      };
      const wake = (): void => {
        leave();
        resolve();
      };
      const fail = (reason: unknown): void => {
        leave();
        reject(reason);
      };
      const giveUp = (): void => fail(unreachable(this.#settings.host, this.#lastError));
      const timer = Number.isFinite(deadlineMs)
        ? setTimeout(giveUp, Math.max(0, deadlineMs - performance.now()))
        : undefined;
      const watches = [signal, this.#stop.signal].map((each) => watchSignal(each, fail));
      this.#waiters.add(wake);
    });
  }

  async #reconnect(): Promise<void> {
    const { signal } = this.#stop;
    while (!signal.aborted) {
      const delayMs = backoffDelayMs(this.#settings.backoff, this.#waits++);
      try {
        await waitToRetry(delayMs, delayMs, signal);
        return await this.connect();
      } catch (error) {
        if (!signal.aborted) this.#report(error as Error);
      }
    }
  }

  #report(error: Error): void {
    try {
      this.#settings.onConnectionError(error);
    } catch (thrown) {
      throwLater(thrown);
    }
  }
}
