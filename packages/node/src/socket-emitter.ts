import { EventEmitter } from 'eventemitter3';

type Name<Events extends object> = EventEmitter.EventNames<Events>;
type Listener<Events extends object, Event extends Name<Events>> = EventEmitter.EventListener<Events, Event>;

/** The events of a socket. It tells the subclass of new listeners, since a `message` listener is a reader. */
export abstract class SocketEmitter<Events extends object> extends EventEmitter<Events> {
  /** Called before a listener is added. It may throw to refuse it. */
  protected abstract listenerComing(event: Name<Events>): void;

  override on<Event extends Name<Events>>(
    event: Event,
    listener: Listener<Events, Event>,
    context?: unknown,
  ): this {
    this.listenerComing(event);
    return super.on(event, listener, context);
  }

  override once<Event extends Name<Events>>(
    event: Event,
    listener: Listener<Events, Event>,
    context?: unknown,
  ): this {
    this.listenerComing(event);
    return super.once(event, listener, context);
  }

  override addListener<Event extends Name<Events>>(
    event: Event,
    listener: Listener<Events, Event>,
    context?: unknown,
  ): this {
    return this.on(event, listener, context);
  }
}
