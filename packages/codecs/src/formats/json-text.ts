import { type Fault, malformed, tooDeep, trailingBytes, truncated, unsupported } from './fault.ts';

const WORD = /[\w.+-]+/y;

/** Where the string that opens at `start` closes. */
function closingQuote(text: string, start: number): number {
  for (let at = start + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 0x22) return at;
    if (code === 0x5c) at++;
  }
  throw truncated();
}

function isRounded(word: string): boolean {
  const size = Math.abs(Number(word));
  return size > Number.MAX_SAFE_INTEGER && (size === Infinity ? /^-?\d/ : /^-?\d+$/).test(word);
}

/** Finds what JSON.parse does not tell: depth, rounded integers, and text that ends early or late. */
export function checkJsonText(text: string, maxDepth: number): void {
  // For each open container: an array's index, or where an object's present key starts.
  const open: { isArray: boolean; place: number }[] = [];
  let lastString = -1;
  let hasBegun = false;

  function located(fault: Fault): Fault {
    try {
      for (const { isArray, place } of open.reverse()) {
        if (isArray) fault.steps.push([place]);
        else if (place >= 0) fault.steps.push([JSON.parse(text.slice(place, closingQuote(text, place) + 1))]);
      }
      return fault;
    } catch {
      return malformed('The text is not JSON');
    }
  }

  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character <= ' ') continue;
    const inner = open.at(-1);
    if (hasBegun && !inner) throw trailingBytes();
    hasBegun = true;
    if (character === '"') {
      lastString = at;
      at = closingQuote(text, at);
    } else if (character === '[' || character === '{') {
      if (open.length === maxDepth) throw located(tooDeep());
      open.push({ isArray: character === '[', place: character === '[' ? 0 : -1 });
    } else if (inner && (character === ']' || character === '}')) open.pop();
    else if (inner && character === ':') inner.place = lastString;
    else if (inner && character === ',') inner.place = inner.isArray ? inner.place + 1 : -1;
    else {
      WORD.lastIndex = at;
      const word = WORD.exec(text)?.[0];
      if (!word || !/[-\dtfn]/.test(character)) throw located(malformed('The text is not JSON'));
      if (isRounded(word)) {
        throw located(unsupported('a number this large exactly', 'Have the sender write it as a string.'));
      }
      at += word.length - 1;
    }
  }
  if (!hasBegun || open.length > 0) throw located(truncated());
}
