import { expected, tooDeep, within } from '../fault.ts';
import type { Budget } from './budget.ts';

/** Throws a Fault unless the value would be read back as it is. `room` is the levels of nesting left. */
export type Check = (value: unknown, room: number) => void;

/** True of objects whose keys are all that they hold, so not of a Date, a Map or an array. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  return value.constructor === Object || Object.prototype.toString.call(value) === '[object Object]';
}

export function choiceCheck(choices: readonly unknown[], what: string): Check {
  const known = new Set(choices);
  return (value) => {
    if (!known.has(value)) throw expected(what, value);
  };
}

export function checkProperty(
  check: Check,
  holder: Record<string, unknown>,
  key: string,
  room: number,
): void {
  try {
    check(holder[key], room);
  } catch (error) {
    throw within(error, key, holder);
  }
}

/** What a list or a map costs. */
interface Cost {
  /** How much of the nesting limit it takes itself. */
  levels: number;
  /** The least bytes for each item, beyond what the item's own check spends. */
  itemBytes: number;
  budget: Budget;
}

export function listCheck(checkItem: Check, { levels, itemBytes, budget }: Cost): Check {
  return (value, room) => {
    if (!Array.isArray(value)) throw expected('an array', value);
    if (room < levels) throw tooDeep();
    budget.spend(value.length * itemBytes);
    let index = 0;
    try {
      for (; index < value.length; index++) checkItem(value[index], room - levels);
    } catch (error) {
      throw within(error, index, value);
    }
  };
}

export function mapCheck(checkKey: (key: string) => void, checkValue: Check, cost: Cost): Check {
  const { levels, itemBytes, budget } = cost;
  return (value, room) => {
    if (!isRecord(value)) throw expected('an object', value);
    if (room < levels) throw tooDeep();
    const keys = Object.keys(value);
    budget.spend(keys.length * itemBytes);
    for (const key of keys) {
      try {
        checkKey(key);
        checkValue(value[key], room - levels);
      } catch (error) {
        throw within(error, key, value);
      }
    }
  };
}
