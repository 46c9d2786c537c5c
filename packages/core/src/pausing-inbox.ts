import type { CloseResult } from './close.ts';
import type { FramewireError } from './errors.ts';
import { Inbox, type InboxLimits, type InboxOwner, type InboxStore } from './inbox.ts';
import type { WaitOptions } from './options.ts';
import type { ReadKind } from './readers.ts';

export interface PausingInboxStore extends InboxStore {
  /** Why the next thing cannot be read as this kind, if it cannot. */
  refusal(kind: ReadKind): FramewireError | undefined;
}

export interface PausingInboxOwner extends InboxOwner {
  /** A reader has made room in a full inbox. */
  onRoom(): void;
}

/** The inbox of a client that reads the link itself, and so can pause it and has two kinds of reader. */
export class PausingInbox extends Inbox {
  /** The kind of the reader whose turn it is or last was, if there has been one. */
  reader: ReadKind | undefined;
  /** True while the `pause` policy asks the owner to bring no more data. */
  full = false;
  readonly #store: PausingInboxStore;
  readonly #owner: PausingInboxOwner;
  readonly #limits: InboxLimits;
  #firstEnd: CloseResult | undefined;

  constructor(store: PausingInboxStore, owner: PausingInboxOwner, limits: InboxLimits) {
    super(store, owner, limits);
    this.#store = store;
    this.#owner = owner;
    this.#limits = limits;
  }

  override arrived(): void {
    super.arrived();
    const { maxUnreadBytes, overflow } = this.#limits;
    if (overflow === 'pause' && this.#store.bytes > maxUnreadBytes) this.full = true;
  }

  /** The first result counts, unless a later one `replaces` it. */
  override end(result: CloseResult, replaces = false): void {
    if (!this.#firstEnd || replaces) this.#firstEnd = result;
    super.end(this.#firstEnd);
  }

  override listenerComing(): void {
    super.listenerComing();
    this.#admit('message');
  }

  override iterate<Value>(kind: ReadKind, options?: WaitOptions): AsyncIterableIterator<Value> {
    this.reader = kind;
    return super.iterate(kind, options);
  }

  protected override take(kind: ReadKind): unknown {
    this.#admit(kind);
    const value = this.#store.take(kind);
    // Half, so that a steady reader does not stop and start the socket for every message.
    if (this.full && this.#store.bytes <= this.#limits.maxUnreadBytes / 2) {
      this.full = false;
      this.#owner.onRoom();
    }
    return value;
  }

  #admit(kind: ReadKind): void {
    const refusal = this.#store.refusal(kind);
    if (refusal) throw refusal;
    this.reader = kind;
  }
}
