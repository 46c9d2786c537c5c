// The library reads a field as its declared type whatever its wire type, lets it run past the end of
// its message, and cuts integers to 32 bits. This reader checks as it builds the same messages.
import { create, type DescField, type DescMessage, ScalarType, type UnknownField } from '@bufbuild/protobuf';
import type { Struct } from '@bufbuild/protobuf/wkt';
import { Cursor } from '../cursor.ts';
import { malformed, mismatch, tooDeep, within } from '../fault.ts';
import { setEntry } from '../set-entry.ts';
import { closedNumbers, isJson, isLongAsText, isRequired, isUnwrapped } from './descriptors.ts';
import { END_GROUP, I32, I64, int32, LEN, SCALARS, START_GROUP, VARINT } from './scalars.ts';
import { structToJson } from './struct.ts';

type Fields = Record<string, unknown> & { $unknown?: UnknownField[] };

/** Reads one value. A message that comes twice is merged into the `earlier` one. */
interface Item {
  wireType: number;
  read(cursor: Cursor, room: number, earlier?: unknown): unknown;
}

/** Reads what follows a field's tag into its message. `room` is the levels of nesting left. */
type ReadField = (cursor: Cursor, message: Fields, wireType: number, room: number) => void;

interface Plan {
  /** By field number. */
  fields: (ReadField | undefined)[];
  required: string[];
}

const NO_FIELDS: Plan = { fields: [], required: [] };

/** Reads to the cursor's end, or with a `group` number, to that group's end. */
function readFields(cursor: Cursor, plan: Plan, message: Fields, room: number, group = 0): Fields {
  if (room < 0) throw tooDeep();
  while (group !== 0 || cursor.position < cursor.end) {
    const tag = cursor.varint();
    if (tag < 8 || tag > 0xffff_ffff) throw malformed('A field number is out of range');
    const number = tag >>> 3;
    const wireType = tag & 7;
    if (wireType === END_GROUP && number === group) break;
    const readField = plan.fields[number];
    if (readField) readField(cursor, message, wireType, room);
    else readUnknown(cursor, message, number, wireType, room);
  }
  for (const name of plan.required) {
    if (!Object.hasOwn(message, name)) throw within(mismatch('A required field is missing'), name);
  }
  return message;
}

function readDelimited(cursor: Cursor, plan: Plan, message: Fields, room: number): Fields {
  const outerEnd = cursor.narrow(cursor.varint());
  readFields(cursor, plan, message, room);
  cursor.end = outerEnd;
  return message;
}

/** What the fields of an unknown group are read into. They are kept once, as the bytes of the whole group. */
const DISCARD: Fields = {};

function readUnknown(cursor: Cursor, message: Fields, no: number, wireType: number, room: number): void {
  const start = cursor.position;
  if (wireType === VARINT) cursor.varint();
  else if (wireType === I64) cursor.take(8);
  else if (wireType === LEN) cursor.take(cursor.varint());
  else if (wireType === I32) cursor.take(4);
  else if (wireType === START_GROUP) readFields(cursor, NO_FIELDS, DISCARD, room - 1, no);
  else throw malformed(`Field ${no} cannot have wire type ${wireType} here`);
  if (message === DISCARD) return;
  message.$unknown ??= [];
  message.$unknown.push({ no, wireType, data: cursor.copyFrom(start) });
}

const wrongWireType = (expected: number, actual: number) =>
  mismatch(`Expected wire type ${expected}, but got ${actual}`);

function single(name: string, { wireType, read }: Item, merges: boolean): ReadField {
  return (cursor, message, actual, room) => {
    try {
      if (actual !== wireType) throw wrongWireType(wireType, actual);
      message[name] = read(cursor, room, merges && Object.hasOwn(message, name) ? message[name] : undefined);
    } catch (error) {
      throw within(error, name);
    }
  };
}

function oneofCase(oneof: string, name: string, { wireType, read }: Item): ReadField {
  return (cursor, message, actual, room) => {
    try {
      if (actual !== wireType) throw wrongWireType(wireType, actual);
      const chosen = message[oneof] as Fields;
      const value = read(cursor, room, chosen.case === name ? chosen.value : undefined);
      message[oneof] = { case: name, value };
    } catch (error) {
      throw within(within(error, 'value'), oneof);
    }
  };
}

function list(name: string, { wireType, read }: Item): ReadField {
  return (cursor, message, actual, room) => {
    const items = message[name] as unknown[];
    try {
      if (actual === wireType) items.push(read(cursor, room));
      else if (actual === LEN && wireType !== START_GROUP) {
        const outerEnd = cursor.narrow(cursor.varint());
        while (cursor.position < cursor.end) items.push(read(cursor, room));
        cursor.end = outerEnd;
      } else throw wrongWireType(wireType, actual);
    } catch (error) {
      throw within(within(error, items.length), name);
    }
  };
}

/** An entry is a message on the wire, but no level of the value. */
function map(name: string, key: Item, value: Item, defaultValue: () => unknown): ReadField {
  const part =
    (index: number, { wireType, read }: Item): ReadField =>
    (cursor, entry, actual, room) => {
      if (actual !== wireType) throw wrongWireType(wireType, actual);
      entry[index] = read(cursor, room, entry[index]);
    };
  const plan = { fields: [undefined, part(0, key), part(1, value)], required: [] };
  const defaultKey = zeroOf(key);
  return (cursor, message, actual, room) => {
    try {
      if (actual !== LEN) throw wrongWireType(LEN, actual);
      const entry = readDelimited(cursor, plan, { 0: defaultKey, 1: undefined }, room);
      setEntry(message[name] as Fields, String(entry[0]), entry[1] ?? defaultValue());
    } catch (error) {
      throw within(error, name);
    }
  };
}

const ZEROS = /* @__PURE__ */ new Uint8Array(8);

/** Every scalar's default is what zero bytes read as. */
const zeroOf = (scalar: Item): unknown => scalar.read(new Cursor(ZEROS), 0);

/** A number that a closed enum lacks is kept as an unknown field. */
function closedEnum(field: DescField, numbers: Set<number>, readField: ReadField): ReadField {
  return (cursor, message, wireType, room) => {
    const start = cursor.position;
    const trial: Fields = field.oneof ? { [field.oneof.localName]: {} } : {};
    readField(cursor, trial, wireType, room);
    cursor.position = start;
    if (numbers.has(int32(cursor))) Object.assign(message, trial);
    else {
      cursor.position = start;
      readUnknown(cursor, message, field.number, wireType, room);
    }
  };
}

export function compileReader(root: DescMessage): (bytes: Uint8Array, maxDepth: number) => unknown {
  const plans = new Map<DescMessage, Plan>();

  function messageItem(field: DescField, desc: DescMessage): Item {
    const plan = planOf(desc);
    const isGroup = 'delimitedEncoding' in field && field.delimitedEncoding;
    const wireType = isGroup ? START_GROUP : LEN;
    const read = (cursor: Cursor, room: number, earlier: unknown = create(desc)): Fields =>
      isGroup
        ? readFields(cursor, plan, earlier as Fields, room - 1, field.number)
        : readDelimited(cursor, plan, earlier as Fields, room - 1);
    if (isUnwrapped(field)) {
      return { wireType, read: (cursor, room, value) => read(cursor, room, create(desc, { value })).value };
    }
    if (!isJson(field)) return { wireType, read };
    return {
      wireType,
      read: (cursor, room, earlier) => structToJson(read(cursor, room) as Struct, earlier as Fields),
    };
  }

  function item(field: DescField): Item {
    if (field.message) return messageItem(field, field.message);
    const scalar = SCALARS[field.scalar ?? ScalarType.INT32];
    if (!isLongAsText(field)) return scalar;
    return { wireType: scalar.wireType, read: (cursor) => String(scalar.read(cursor)) };
  }

  function fieldReader(field: DescField): ReadField {
    const { localName, oneof, message } = field;
    const value = item(field);
    if (field.fieldKind === 'list') return list(localName, value);
    if (field.fieldKind === 'map') {
      return map(localName, SCALARS[field.mapKey], value, () => {
        if (message) return isJson(field) ? {} : create(message);
        return field.enum ? field.enum.values[0].number : zeroOf(value);
      });
    }
    const readField = oneof
      ? oneofCase(oneof.localName, localName, value)
      : single(localName, value, message !== undefined);
    const numbers = closedNumbers(field);
    return numbers ? closedEnum(field, new Set(numbers), readField) : readField;
  }

  function planOf(desc: DescMessage): Plan {
    const known = plans.get(desc);
    if (known) return known;
    const plan: Plan = { fields: [], required: desc.fields.filter(isRequired).map((each) => each.localName) };
    plans.set(desc, plan);
    for (const field of desc.fields) plan.fields[field.number] = fieldReader(field);
    return plan;
  }

  const plan = planOf(root);
  return (bytes, maxDepth) => readFields(new Cursor(bytes), plan, create(root), maxDepth - 1);
}
