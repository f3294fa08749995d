export interface Extra {
  name: string;
  value: string;
}

type Scalar = string | number | bigint | null;
type ScalarNames<Fields> = { [Name in keyof Fields]: Fields[Name] extends Scalar ? Name : never }[keyof Fields] &
  string;

/** The named wire fields that hold a value, as text. */
export function extrasOf<Fields>(fields: Fields, names: readonly ScalarNames<Fields>[], prefix = ''): Extra[] {
  const extras: Extra[] = [];
  for (const name of names) {
    const value = fields[name];
    if (value != null) extras.push({ name: prefix + name, value: String(value) });
  }
  return extras;
}

/** What was read from a wire field. If there was a value and it could not be read, it goes to `extras`. */
export function orKeep<Value>(read: Value | null, name: string, raw: Scalar, extras: Extra[]): Value | null {
  if (read === null) keep(extras, name, raw);
  return read;
}

/** Adds one wire field, if it holds a value. For the frequent messages, since `extrasOf` must look each name up. */
export function keep(extras: Extra[], name: string, value: Scalar): void {
  if (value !== null) extras.push({ name, value: `${value}` });
}
