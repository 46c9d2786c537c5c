import { CodecError, describeValue } from '@framewire/core';

interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

type Validation<Output> =
  { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly Issue[] };

/** The part of Standard Schema, version 1, that is used here. zod, valibot and ArkType all have it. */
export interface StandardSchema<Input = unknown, Output = Input> {
  readonly '~standard': {
    readonly version: 1;
    readonly validate: (value: unknown) => Validation<Output> | Promise<Validation<Output>>;
    readonly types?: { readonly input: Input; readonly output: Output } | undefined;
  };
}

export function isStandardSchema(value: unknown): value is StandardSchema {
  // ArkType's schemas are functions.
  return typeof (value as StandardSchema | undefined)?.['~standard']?.validate === 'function';
}

function pathKey(step: unknown): PropertyKey {
  const key = typeof step === 'object' && step !== null && 'key' in step ? step.key : step;
  if (typeof key === 'string' || typeof key === 'number' || typeof key === 'symbol') return key;
  // A Map's key can be any value, and a Set's members have none.
  return describeValue(key);
}

/** The schema's output, or an error for the first issue. */
export function validatedValue(validation: Validation<unknown>): unknown {
  if (!validation.issues) return validation.value;
  const [first, ...others] = validation.issues;
  throw new CodecError('FW_CODEC_SCHEMA', first?.message ?? 'The schema refused the value', {
    // Not `map`: ArkType's paths are a subclass of Array.
    path: Array.from(first?.path ?? [], pathKey),
    context: { moreIssues: others.length || undefined },
  });
}
