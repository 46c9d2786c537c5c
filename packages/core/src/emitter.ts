import { functionOption } from './options.ts';

type Listener = (value: never) => void;
type Entry = readonly [listener: Listener, once: boolean];

/** The event methods of eventemitter3 that pages use. The library would be a tenth of what a page loads. */
export abstract class Emitter<Events extends Record<keyof Events, Listener>> {
  /** A list is replaced and never changed, so listeners may come and go during an `emit`. */
  readonly #lists = new Map<keyof Events, readonly Entry[]>();

  /** Called before a listener is added. It may throw to refuse it. */
  protected abstract listenerComing(event: keyof Events): void;

  on<Event extends keyof Events>(event: Event, listener: Events[Event]): this {
    return this.#add(event, listener, false);
  }

  once<Event extends keyof Events>(event: Event, listener: Events[Event]): this {
    return this.#add(event, listener, true);
  }

  /** Without a listener, it removes all of the event's. */
  off<Event extends keyof Events>(event: Event, listener?: Events[Event]): this {
    return this.#keep(event, ([other]) => listener && other !== listener);
  }

  addListener<Event extends keyof Events>(event: Event, listener: Events[Event]): this {
    return this.on(event, listener);
  }

  removeListener<Event extends keyof Events>(event: Event, listener?: Events[Event]): this {
    return this.off(event, listener);
  }

  removeAllListeners(event?: keyof Events): this {
    if (event) return this.off(event);
    this.#lists.clear();
    return this;
  }

  listenerCount(event: keyof Events): number {
    return this.#list(event).length;
  }

  /** Calls the event's listeners. False if there are none. */
  emit<Event extends keyof Events>(event: Event, value: Parameters<Events[Event]>[0]): boolean {
    const entries = this.#list(event);
    for (const entry of entries) {
      const [listener, once] = entry;
      if (once) this.#keep(event, (other) => other !== entry);
      listener.call(this, value as never);
    }
    return entries.length > 0;
  }

  #list(event: keyof Events): readonly Entry[] {
    return this.#lists.get(event) ?? [];
  }

  #add(event: keyof Events, listener: Listener, once: boolean): this {
    // An option may be left out, but a listener may not.
    functionOption('listener', listener ?? null);
    this.listenerComing(event);
    this.#lists.set(event, [...this.#list(event), [listener, once]]);
    return this;
  }

  #keep(event: keyof Events, isKept: (entry: Entry) => unknown): this {
    this.#lists.set(event, this.#list(event).filter(isKept));
    return this;
  }
}
