import type { DescField, DescOneof } from '@bufbuild/protobuf';

// From FeatureSet.FieldPresence in descriptor.proto. Importing them would bundle every well-known type.
const IMPLICIT = 2;
const LEGACY_REQUIRED = 3;

export function isRequired(field: DescField): boolean {
  return field.presence === LEGACY_REQUIRED;
}

/** Whether `create` gives this member a value when it is given none. */
export function startsSet(member: DescField | DescOneof): boolean {
  if (member.kind === 'oneof' || member.fieldKind === 'list' || member.fieldKind === 'map') return true;
  return member.fieldKind !== 'message' && member.presence === IMPLICIT;
}

const WRAPPER = /^google\.protobuf\.(Double|Float|U?Int(32|64)|Bool|String|Bytes)Value$/;

/** Whether the field holds a message, such as StringValue, that is given as its one scalar. */
export function isUnwrapped(field: DescField): boolean {
  return field.fieldKind === 'message' && !field.oneof && WRAPPER.test(field.message.typeName);
}

/** Whether the field holds a Struct that is given as JSON. */
export function isJson({ message, parent }: DescField): boolean {
  return message?.typeName === 'google.protobuf.Struct' && parent.typeName !== 'google.protobuf.Value';
}

/** Whether the field's 64-bit integers are given as text, by `jstype = JS_STRING`. */
export function isLongAsText(field: DescField): boolean {
  return 'longAsString' in field && field.longAsString;
}

/** The numbers of the field's enum, if it holds one of those and no other. The library's lists and maps take any. */
export function closedNumbers(field: DescField): number[] | undefined {
  if (field.fieldKind !== 'enum' || field.enum.open) return undefined;
  return field.enum.values.map((value) => value.number);
}
