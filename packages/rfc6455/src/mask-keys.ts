// Asking for random bytes costs more than encoding a small frame does, so one call serves this many.
const keys = /* @__PURE__ */ new Int32Array(4096);
let left = 0;

/** A fresh key from a strong source, as RFC 6455 section 5.3 demands. */
export function nextMaskKey(): number {
  left ||= crypto.getRandomValues(keys).length;
  return keys[--left];
}
