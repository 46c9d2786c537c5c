import type { DescField, DescMessage, DescOneof, ScalarType } from '@bufbuild/protobuf';
import { expected, mismatch, tooDeep, within } from '../fault.ts';
import { Budget } from '../schema/budget.ts';
import { type Check, checkProperty, choiceCheck, isRecord, listCheck, mapCheck } from '../schema/checks.ts';
import type { SchemaCodecOptions } from '../schema/options.ts';
import {
  checkBoolean,
  checkDouble,
  checkInt32,
  type ScalarChecks,
  scalarChecks,
} from '../schema/scalar-checks.ts';
import { closedNumbers, isJson, isLongAsText, isRequired, isUnwrapped, startsSet } from './descriptors.ts';
import { SCALARS } from './scalars.ts';

/** A tag and a length, which every message within another has. */
const MESSAGE_BYTES = 2;

const DECIMAL = /^(0|-?[1-9]\d{0,19})$/;

/** For integers held as text: the keys of maps, and fields with `jstype = JS_STRING`. */
function decimalCheck(check: Check, parse: (text: string) => unknown): (value: unknown) => void {
  return (value) => {
    if (typeof value !== 'string' || !DECIMAL.test(value)) throw expected('a decimal integer as text', value);
    check(parse(value), 0);
  };
}

function mapKeyCheck(type: ScalarType, scalars: ScalarChecks): (key: string) => void {
  const { kind } = SCALARS[type];
  if (kind === 'string') return scalars.string;
  if (kind !== 'boolean') return decimalCheck(scalars[kind], kind.endsWith('64') ? BigInt : Number);
  return (key) => {
    if (key !== 'true' && key !== 'false') throw mismatch("Expected the key 'true' or 'false'");
  };
}

function unknownFieldsCheck(scalars: ScalarChecks, budget: Budget): Check {
  const checkField: Check = (field) => {
    if (!isRecord(field)) throw expected('an unknown field as decode gave it', field);
    scalars.uint32(field.no);
    scalars.uint32(field.wireType);
    scalars.bytes(field.data);
  };
  return listCheck(checkField, { levels: 0, itemBytes: 1, budget });
}

/** A google.protobuf.Struct is given as JSON. On the wire, each value and each container is a message. */
function structCheck({ string: checkString }: ScalarChecks, budget: Budget): Check {
  const checkJson: Check = (value, room) => {
    if (room < 1) throw tooDeep();
    if (typeof value === 'string') checkString(value);
    else if (Array.isArray(value)) checkList(value, room - 1);
    else if (isRecord(value)) checkStruct(value, room - 1);
    else if (value !== null && typeof value !== 'boolean' && typeof value !== 'number') {
      throw expected('a JSON value', value);
    }
  };
  const cost = { levels: 1, itemBytes: MESSAGE_BYTES + 2, budget };
  const checkList = listCheck(checkJson, cost);
  const checkStruct = mapCheck(checkString, checkJson, cost);
  return checkStruct;
}

/** A key that a message may have. */
interface Member {
  key: string;
  check: Check;
  /** 1 if a value with a $typeName must have it. */
  needed: number;
}

/** Builds the check of values to be written. The library coerces wrong types and drops unknown keys. */
export function compileCheck(
  root: DescMessage,
  { maxDepth, maxBytes, roundFloats }: Required<SchemaCodecOptions>,
): (value: unknown) => void {
  const budget = new Budget(maxBytes);
  const scalars = scalarChecks(roundFloats, budget);
  const messages = new Map<DescMessage, Check>();
  /** Whether the walk is inside a value with a $typeName, which the library takes as it is. */
  let inMessage = false;

  /** One value of a field, be it the only one or an item of a list or a map. */
  function item(field: DescField): Check {
    if (field.enum) {
      const numbers = closedNumbers(field);
      return numbers ? choiceCheck(numbers, `a value of ${field.enum.name}`) : checkInt32;
    }
    if (!field.message) {
      const check = scalars[SCALARS[field.scalar].kind];
      return isLongAsText(field) ? decimalCheck(check, BigInt) : check;
    }
    if (isUnwrapped(field)) {
      const check = item(field.message.fields[0] as DescField);
      return (value, room) => {
        if (room < 1) throw tooDeep();
        check(value, room);
      };
    }
    return isJson(field) ? structCheck(scalars, budget) : message(field.message);
  }

  function oneof({ fields }: DescOneof): Check {
    const cases = new Map<unknown, Check>(fields.map((field) => [field.localName, item(field)]));
    return (value, room) => {
      if (!isRecord(value)) throw expected('{ case, value }', value);
      const stray = Object.keys(value).find((key) => key !== 'case' && key !== 'value');
      if (stray !== undefined) throw within(mismatch('A oneof has only a case and a value'), stray);
      if (value.case === undefined && value.value === undefined) return;
      const check = cases.get(value.case);
      if (!check) throw within(expected(`one of ${[...cases.keys()].join(', ')}`, value.case), 'case');
      checkProperty(check, value, 'value', room);
    };
  }

  function member(desc: DescField | DescOneof): Check {
    if (desc.kind === 'oneof') return oneof(desc);
    if (desc.fieldKind === 'map') {
      return mapCheck(mapKeyCheck(desc.mapKey, scalars), item(desc), {
        levels: 0,
        itemBytes: MESSAGE_BYTES,
        budget,
      });
    }
    if (desc.fieldKind !== 'list') return item(desc);
    // A message's own check counts its tag and length.
    const itemBytes = desc.message && !isJson(desc) ? 0 : 1;
    return listCheck(item(desc), { levels: 0, itemBytes, budget });
  }

  function message(desc: DescMessage): Check {
    const compiled = messages.get(desc);
    if (compiled) return compiled;
    const members = new Map<string, Member>();
    const required = desc.fields.filter(isRequired).map((field) => field.localName);
    // The library fills nothing in once there is a $typeName, and would write "undefined" for a string.
    const complete = [...required, ...desc.members.filter(startsSet).map((each) => each.localName)];
    const hasDefaults = desc.file.proto.syntax !== 'proto3';
    // Values mostly repeat the last one's order of keys, so each position remembers its member.
    const recent: Member[] = [];

    const check: Check = (value, room) => {
      if (!isRecord(value)) throw expected('an object', value);
      if (room < 1) throw tooDeep();
      budget.spend(MESSAGE_BYTES);
      const isMessage = value.$typeName !== undefined;
      const wasInMessage = inMessage;
      if (wasInMessage && !isMessage)
        throw mismatch(`Within a message, make each ${desc.name} with create()`);
      inMessage = isMessage;
      const fields = value.constructor === Object && !hasDefaults ? value : ownFields(value, isMessage);
      let key: string | undefined;
      try {
        let index = 0;
        let present = 0;
        for (const each in fields) {
          const field = fields[each];
          if (field === undefined) continue;
          key = each;
          let member: Member | undefined = recent[index];
          if (member?.key !== each) {
            member = members.get(each);
            if (!member) throw mismatch(`${desc.typeName} has no such field`);
            recent[index] = member;
          }
          index++;
          present += member.needed;
          const { check } = member;
          // The engine inlines a call that names its function, and these are the commonest.
          if (check === checkInt32) checkInt32(field);
          else if (check === checkDouble) checkDouble(field);
          else if (check === checkBoolean) checkBoolean(field);
          else check(field, room - 1);
        }
        if (present < complete.length) {
          key = (isMessage ? complete : required).find((name) => fields[name] === undefined);
          if (key !== undefined) throw mismatch('A required field is missing');
        }
      } catch (error) {
        throw within(error, key, value);
      }
      inMessage = wasInMessage;
      if (!isMessage && value.$unknown) throw mismatch('A value with $unknown needs its $typeName too');
    };

    /** What the library will read: not a message's inherited defaults, but another object's getters. */
    function ownFields(value: Record<string, unknown>, isMessage: boolean): Record<string, unknown> {
      const fields = { ...value };
      if (!isMessage) for (const name of members.keys()) fields[name] = value[name];
      return fields;
    }

    messages.set(desc, check);
    const add = (key: string, check: Check) =>
      members.set(key, { key, check, needed: complete.includes(key) ? 1 : 0 });
    add('$unknown', unknownFieldsCheck(scalars, budget));
    add('$typeName', (name) => {
      if (name !== desc.typeName) throw mismatch(`Expected a ${desc.typeName}`);
    });
    for (const each of desc.members) add(each.localName, member(each));
    return check;
  }

  const checkRoot = message(root);
  return (value) => {
    // The outermost message has no tag and no length.
    budget.reset(MESSAGE_BYTES);
    inMessage = false;
    checkRoot(value, maxDepth);
  };
}
