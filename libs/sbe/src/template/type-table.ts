import { PRIMITIVES } from '../layout';
import type { FieldType, Primitive, Schema } from '../layout';
import { quote } from './element';
import type { Element } from './element';

const isPrimitive = (name: string): name is Primitive => Object.hasOwn(PRIMITIVES, name);

function isOptional(element: Element): boolean {
  const presence = element.optional('presence') ?? 'required';
  if (presence !== 'required' && presence !== 'optional') {
    element.fail(`has presence ${quote(presence)}; only "required" and "optional" are supported`);
  }
  return presence === 'optional';
}

function primitiveType(primitive: Primitive): FieldType {
  const kind = primitive === 'char' ? 'text' : 'integer';
  return { type: primitive, kind, primitive, size: PRIMITIVES[primitive].size, nullValue: null };
}

function simpleType(element: Element): FieldType {
  const primitive = element.required('primitiveType');
  if (!isPrimitive(primitive)) element.fail(`has primitiveType ${quote(primitive)}, which is not supported`);
  const type = { ...primitiveType(primitive), type: element.name() };
  const length = element.u16('length', 1);
  const optional = isOptional(element);
  if (length === 0) element.fail('has length 0; data of variable length is not supported');
  if (primitive === 'char') return { ...type, size: length };
  if (length !== 1) element.fail(`is an array of ${primitive}; only arrays of char are supported`);

  const { min, max, defaultNull } = PRIMITIVES[primitive];
  const nullText = element.optional('nullValue');
  if (nullText !== undefined) return { ...type, nullValue: element.integer('nullValue', nullText, min, max) };
  return { ...type, nullValue: optional ? defaultNull : null };
}

/** A template's types. Each is read when first used, so one that we do not support matters only if a field has it. */
export class TypeTable {
  readonly enums: Schema['enums'] = {};
  readonly sets: Schema['sets'] = {};
  private readonly elements = new Map<string, Element>();
  private readonly resolved = new Map<string, FieldType>();

  constructor(definitions: Element[]) {
    for (const element of definitions) {
      const earlier = this.elements.get(element.name());
      if (earlier) element.fail(`is already defined on line ${earlier.line}`);
      this.elements.set(element.name(), element);
    }
  }

  ofField(field: Element): FieldType {
    const name = field.required('type');
    const type = this.resolved.get(name) ?? this.resolve(name, field);
    this.resolved.set(name, type);
    return isOptional(field) && type.kind === 'integer' && type.nullValue === null
      ? { ...type, nullValue: PRIMITIVES[type.primitive].defaultNull }
      : type;
  }

  /** The primitives of a composite that must consist of exactly these members, packed in this order. */
  composite(name: string, members: string[], user: Element): Primitive[] {
    const element = this.elements.get(name);
    if (element?.tag !== 'composite') user.fail(`needs the composite ${quote(name)}, which is not defined`);
    if (element.children.map((member) => member.name()).join() !== members.join()) {
      element.fail(`must hold exactly ${members.join(', ')}, in that order`);
    }
    let offset = 0;
    return element.children.map((member) => {
      if (member.u16('offset', offset) !== offset) member.fail('leaves a gap in a header, which is not supported');
      const { primitive, size } = simpleType(member);
      offset += size;
      return primitive;
    });
  }

  private resolve(name: string, user: Element): FieldType {
    const element = this.elements.get(name);
    if (!element) {
      return isPrimitive(name) ? primitiveType(name) : user.fail(`has type ${quote(name)}, which is not defined`);
    }
    if (element.tag === 'type') return simpleType(element);
    if (element.tag === 'enum') return this.enumType(element);
    if (element.tag === 'set') return this.setType(element);
    return user.fail(`has the <${element.tag}> type ${quote(name)}, which is not supported for a field`);
  }

  private encoding(element: Element): FieldType {
    const name = element.required('encodingType');
    const named = this.elements.get(name);
    if (named?.tag === 'type') return simpleType(named);
    return isPrimitive(name) ? primitiveType(name) : element.fail(`has encodingType ${quote(name)}, which is unknown`);
  }

  private enumType(element: Element): FieldType {
    const { primitive, size, nullValue } = this.encoding(element);
    const { min, max, defaultNull } = PRIMITIVES[primitive];
    if (size !== PRIMITIVES[primitive].size) element.fail('must be encoded as one character or one integer');
    const names = namesByCode(element, 'validValue', (value) => {
      if (primitive !== 'char') return String(value.integer('the value', value.text.trim(), min, max));
      const code = value.text.length === 1 ? value.text : value.text.trim();
      return code.length === 1 ? code : value.fail(`has the value ${quote(code)}, which is not one character`);
    });
    this.enums[element.name()] = names;
    // Templates give an enum no null value: it has its encoding's, unless one of its own codes has taken that.
    const absent = nullValue ?? defaultNull;
    const taken = primitive !== 'char' && String(absent) in names;
    return { type: element.name(), kind: 'enum', primitive, size, nullValue: taken ? null : absent };
  }

  private setType(element: Element): FieldType {
    const { primitive, size } = this.encoding(element);
    if (!primitive.startsWith('uint')) element.fail('must be encoded as an unsigned integer');
    this.sets[element.name()] = namesByCode(element, 'choice', (choice) =>
      String(choice.integer('the bit', choice.text.trim(), 0n, BigInt(8 * size - 1))),
    );
    // Every bit may be set at once, so a set has no null value, even in an optional field.
    return { type: element.name(), kind: 'set', primitive, size, nullValue: null };
  }
}

/** Where a code was given a new meaning, the deprecated name yields. */
function namesByCode(element: Element, tag: string, codeOf: (child: Element) => string): Record<string, string> {
  const names: Record<string, string> = {};
  for (const child of element.children) {
    if (child.tag !== tag) child.fail(`is not expected here; <${element.tag}> holds <${tag}>`);
    const code = codeOf(child);
    if (!(code in names) || child.optional('deprecated') === undefined) names[code] = child.required('name');
  }
  return names;
}
