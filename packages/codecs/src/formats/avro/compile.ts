import { within } from '../fault.ts';
import type { AvroType, Field } from './avsc-types.ts';

/** Passes over one value, or throws a Fault. `room` is the levels of nesting left. */
export type Step<Subject> = (subject: Subject, room: number) => void;

type Primitive = 'null' | 'boolean' | 'int' | 'long' | 'float' | 'double' | 'string' | 'bytes';

/** What a walk does at each kind of type. A container's step is made from those of its parts. */
export interface Walk<Subject> {
  primitives: Record<Primitive, Step<Subject>>;
  fixed(size: number): Step<Subject>;
  enum(symbols: string[]): Step<Subject>;
  array(item: Step<Subject>, itemType: AvroType): Step<Subject>;
  map(value: Step<Subject>, valueType: AvroType): Step<Subject>;
  union(branches: Step<Subject>[], type: AvroType): Step<Subject>;
  /** `steps` is filled in afterwards, since a record may hold itself. */
  record(steps: Step<Subject>[], fields: Field[]): Step<Subject>;
  field?(step: Step<Subject>, field: Field): Step<Subject>;
}

export function compileWalk<Subject>(root: AvroType, walk: Walk<Subject>): Step<Subject> {
  const records = new Map<AvroType, Step<Subject>>();

  function record(type: AvroType): Step<Subject> {
    const steps: Step<Subject>[] = [];
    const whole = walk.record(steps, type.fields);
    records.set(type, whole);
    for (const field of type.fields) {
      const step = compile(field.type);
      steps.push(walk.field?.(step, field) ?? step);
    }
    return whole;
  }

  function compile(type: AvroType): Step<Subject> {
    switch (type.typeName) {
      case 'fixed':
        return walk.fixed(type.size);
      case 'enum':
        return walk.enum(type.symbols);
      case 'array':
        return walk.array(compile(type.itemsType), type.itemsType);
      case 'map':
        return walk.map(compile(type.valuesType), type.valuesType);
      case 'union:wrapped':
      case 'union:unwrapped':
        return walk.union(type.types.map(compile), type);
      case 'record':
      case 'error':
        return records.get(type) ?? record(type);
      default:
        return walk.primitives[type.typeName as Primitive];
    }
  }

  return compile(root);
}

/**
 * Compiles a function that calls `steps[i]` for each field, with the subject or, if `pick` is set, with
 * its property of that name. Unlike a loop's one call, each of these can be inlined. avsc needs eval anyway.
 */
export function unroll<Subject>(fields: Field[], steps: Step<Subject>[], pick: boolean): Step<Subject> {
  const calls = fields.map(({ name }, index) => {
    const key = JSON.stringify(name);
    return `key = ${key}; steps[${index}](subject${pick ? `[${key}]` : ''}, room);`;
  });
  const rethrow = `throw within(error, key${pick ? ', subject' : ''});`;
  const body = `let key; try { ${calls.join('\n')} } catch (error) { ${rethrow} }`;
  return new Function('steps', 'within', `return (subject, room) => { ${body} };`)(steps, within);
}
