import { FRAME, MAX_FRAME_BYTES, PRIMITIVES } from '../layout';
import type { BlockLayout, FieldLayout, GroupLayout, MessageLayout, Schema } from '../layout';
import { parseElements, quote } from './element';
import type { Element } from './element';
import { TypeTable } from './type-table';

/** Fields and groups in one block. Each is a line of generated code; the exchange's largest has under a hundred. */
export const MAX_MEMBERS = 1024;

/** Reads an SBE template. Whatever would change the wire format and is not supported is refused, never skipped. */
export function parseTemplate(xml: string, file: string): Schema {
  const root: Element = parseElements(xml, file);
  if (root.tag !== 'messageSchema') root.fail('is not the root of an SBE template, which is <messageSchema>');
  const byteOrder = root.optional('byteOrder') ?? 'littleEndian';
  if (byteOrder !== 'littleEndian') root.fail(`has byteOrder ${quote(byteOrder)}; only littleEndian is supported`);
  expectChildren(root, ['types', 'message']);

  const types = new TypeTable(childrenOf(root, 'types').flatMap(({ children }) => children));
  const headerType = root.optional('headerType') ?? 'messageHeader';
  const header = types.composite(headerType, ['blockLength', 'templateId', 'schemaId', 'version'], root);
  if (header.some((primitive) => primitive !== 'uint16')) root.fail(`needs a ${headerType} of four uint16`);

  const version = root.u16('version', 0);
  const elements = childrenOf(root, 'message');
  if (elements.length === 0) root.fail('has no <message>');
  expectDistinct(elements, 'name', (element) => element.name());
  expectDistinct(elements, 'id', (element) => element.u16('id'));
  const messages = elements.map((element) => readMessage(element, types, version));
  return { id: root.u16('id', 0), version, messages, enums: types.enums, sets: types.sets };
}

function readMessage(element: Element, types: TypeTable, version: number): MessageLayout {
  expectChildren(element, ['field', 'group']);
  const block = readBlock(element, types, version, MAX_FRAME_BYTES - FRAME.block);
  const groups = childrenOf(element, 'group').map((group) => readGroup(group, types, version));
  return { ...block, templateId: element.u16('id'), groups };
}

function readGroup(element: Element, types: TypeTable, version: number): GroupLayout {
  expectChildren(element, ['field']);
  const dimensionType = element.optional('dimensionType') ?? 'groupSizeEncoding';
  const [length, count] = types.composite(dimensionType, ['blockLength', 'numInGroup'], element).map((primitive) => {
    if (primitive !== 'uint8' && primitive !== 'uint16') element.fail(`needs a ${dimensionType} of uint8 or uint16`);
    return PRIMITIVES[primitive];
  });
  return { ...readBlock(element, types, version, Number(length.max)), lengthSize: length.size, countSize: count.size };
}

function readBlock(element: Element, types: TypeTable, version: number, maxLength: number): BlockLayout {
  if (element.children.length > MAX_MEMBERS) element.fail(`has more than ${MAX_MEMBERS} fields and groups`);
  expectDistinct(element.children, 'name', (child) => child.name());
  const fields: FieldLayout[] = [];
  let end = 0;
  for (const [index, child] of element.children.entries()) {
    if (child.tag !== 'field') continue;
    if (index !== fields.length) child.fail('follows a group; fields must come first');
    expectChildren(child, []);
    const type = types.ofField(child);
    const offset = child.u16('offset', end);
    if (offset < end) child.fail(`has offset ${offset}, inside the field before it, which ends at ${end}`);
    fields.push({ name: child.name(), ...type, offset, since: sinceVersion(child, version) });
    end = offset + type.size;
  }
  const blockLength = element.u16('blockLength', end);
  if (blockLength < end) element.fail(`has blockLength ${blockLength}, but its fields take ${end} bytes`);
  if (blockLength > maxLength) element.fail(`takes ${blockLength} bytes, but its header allows ${maxLength}`);
  return { name: element.name(), since: sinceVersion(element, version), blockLength, fields };
}

function sinceVersion(element: Element, version: number): number {
  const since = element.u16('sinceVersion', 0);
  if (since > version) element.fail(`has sinceVersion ${since}, later than the template's version ${version}`);
  return since;
}

function childrenOf(element: Element, tag: string): Element[] {
  return element.children.filter((child) => child.tag === tag);
}

function expectChildren(element: Element, tags: string[]): void {
  element.children.find((child) => !tags.includes(child.tag))?.fail(`is not supported inside <${element.tag}>`);
}

function expectDistinct(elements: Element[], what: string, keyOf: (element: Element) => string | number): void {
  const lines = new Map<string | number, number>();
  for (const element of elements) {
    const key = keyOf(element);
    if (lines.has(key)) element.fail(`repeats the ${what} ${key} of line ${lines.get(key)}`);
    lines.set(key, element.line);
  }
}
