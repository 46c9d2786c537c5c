import { emitSafely } from '@framewire/core';
import { expect, onTestFinished, test, vi } from 'vitest';
import { SocketEmitter } from './socket-emitter.ts';

class Picky extends SocketEmitter<object> {
  listenerComing(event) {
    if (event === 'refused') throw new Error('not that one');
  }
}

test.each(['on', 'once', 'addListener'])('%s lets the socket refuse a listener', (method) => {
  const emitter = new Picky()[method]('taken', vi.fn());
  expect(() => emitter[method]('refused', vi.fn())).toThrow('not that one');
  expect(emitter.eventNames()).toEqual(['taken']);
});

test("a listener's exception is thrown later, and the event counts as heard", () => {
  const later = vi.spyOn(globalThis, 'queueMicrotask').mockImplementationOnce(() => {});
  onTestFinished(() => later.mockRestore());
  const emitter = new Picky().on('message', () => {
    throw new Error('from the listener');
  });
  expect(emitSafely(emitter, 'message', 1)).toBe(true);
  expect(later.mock.calls[0][0]).toThrow('from the listener');
  expect(emitSafely(emitter, 'unheard', 1)).toBe(false);
});
