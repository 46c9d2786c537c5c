const due: (() => void)[] = [];
let ports: MessageChannel | undefined;

/** Calls back in a later task, after all promise callbacks. Not a timer, since a hidden page's are slowed. */
export function nextTurn(callback: () => void): void {
  if (!ports) {
    ports = new MessageChannel();
    ports.port1.onmessage = () => due.shift()?.();
  }
  due.push(callback);
  ports.port2.postMessage(0);
}

/** How long the event loop has been busy in all. A page cannot tell. */
export function busyMs(): number {
  return 0;
}

/** Returns the function that stops listening. */
export function listenForAbort(signal: AbortSignal, listener: () => void): () => void {
  signal.addEventListener('abort', listener);
  return () => signal.removeEventListener('abort', listener);
}
