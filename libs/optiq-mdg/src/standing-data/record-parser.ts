import { SaxesParser, type SaxesTagPlain } from 'saxes';
import type { MdgMessage } from '../wire/generated/messages';
import { Fault } from './errors';
import { RecordBuilder } from './record-builder';
import { RECORD_SHAPES } from './record-shapes';
import { plainName } from './values';

export const MAX_DEPTH = 64;
/** Characters from one tag to the next, all of which the XML parser holds. */
export const MAX_TEXT = 1 << 20;
/** A contract's instruments wait for its end, so that it comes before them whatever the order of its elements. */
export const MAX_CONTRACT_MEMBERS = 500_000;
const NAMES_CACHED = 1000;
const ODD_SPACE = /[^\S ]/;
/** Editors change a file's encoding and leave its declaration, so among these the bytes decide. */
const ENCODINGS = /^(utf|unicode|(us-)?ascii$|iso-?8859-1$|latin-?1$|(windows-|cp)1252$)/i;

interface OpenElement {
  readonly name: string;
  readonly plain: string;
  readonly line: number;
  /** The record that it is, or is inside. */
  readonly record: OpenRecord | undefined;
  /** Its own, as a leaf's. Null for a record itself. */
  readonly path: readonly number[] | null;
  /** The path of what is inside it, once anything is. */
  inner: readonly number[] | null;
  text: string;
  hasChildren: boolean;
}

interface OpenRecord {
  readonly builder: RecordBuilder;
  readonly contract: OpenRecord | undefined;
  readonly members: MdgMessage[];
}

/** XML text in, the messages of its records out. */
export class RecordParser {
  /** The name of the outermost element, once it has been read. */
  root: string | undefined;
  private readonly xml = new SaxesParser<{ xmlns: false }>({ xmlns: false });
  private readonly open: OpenElement[] = [];
  private readonly plainNames = new Map<string, string>();
  private started = false;
  private skippedLines = 0;
  private elements = 0;
  private sinceTag = 0;

  constructor(
    private readonly onMessage: (message: MdgMessage) => void,
    private readonly onOdd: (name: string, fault: Fault) => void,
    /** Told of each element or attribute whose value is skipped. */
    private readonly onUnknown?: (name: string) => void,
  ) {
    this.xml.on('xmldecl', ({ encoding = 'UTF-8' }) => {
      if (!ENCODINGS.test(encoding)) throw new Fault(`its encoding, ${encoding}, is not known: save it as UTF-8`);
    });
    this.xml.on('opentag', (tag) => this.enter(tag));
    this.xml.on('closetag', () => this.leave());
    this.xml.on('text', (text) => this.append(text));
    this.xml.on('cdata', (text) => this.append(text));
    this.xml.on('error', ({ message }) => {
      throw this.fault(`not well-formed XML: ${message.replace(/^\d+:\d+: /, '').replace(/\.$/, '')}`);
    });
  }

  private get line(): number {
    return this.xml.line + this.skippedLines;
  }

  write(chunk: string): void {
    const text = this.started ? chunk : this.withoutLeadingSpace(chunk);
    this.sinceTag += text.length;
    this.xml.write(text);
    if (this.sinceTag > MAX_TEXT) throw this.fault(`more than ${MAX_TEXT} characters with no tag`);
  }

  end(): void {
    if (!this.started) throw new Fault('it is empty');
    const unclosed = this.open.at(-1);
    if (unclosed !== undefined)
      throw new Fault(`the file is cut short: <${unclosed.name}> from line ${unclosed.line} is not closed`, this.line);
    this.xml.close();
  }

  /** XML allows nothing before its declaration, but a pasted file often has a blank line there. */
  private withoutLeadingSpace(chunk: string): string {
    const text = chunk.trimStart();
    this.skippedLines += chunk.slice(0, chunk.length - text.length).split('\n').length - 1;
    this.started = text !== '';
    if (this.started && !text.startsWith('<')) throw new Fault('it is not XML', this.line);
    return text;
  }

  private enter({ name, attributes }: SaxesTagPlain): void {
    if (this.open.length >= MAX_DEPTH) throw this.fault(`elements are nested more than ${MAX_DEPTH} deep`);
    this.root ??= name;
    this.sinceTag = 0;
    const { line } = this;
    const parent = this.open.at(-1);
    if (parent !== undefined) parent.hasChildren = true;
    const plain = this.plain(name);
    const shape = RECORD_SHAPES.get(plain);
    const outer = parent?.record;
    const contract = outer?.builder.shape.message.name === 'ContractStandingData' ? outer : outer?.contract;
    const record =
      shape === undefined
        ? outer
        : { builder: new RecordBuilder(shape, name, line, this.onOdd, this.onUnknown), contract, members: [] };
    const path = shape === undefined && parent?.record !== undefined ? this.inside(parent) : null;
    const element = { name, plain, line, record, path, inner: null, text: '', hasChildren: false };
    this.open.push(element);
    for (const attribute in attributes)
      record?.builder.add(attribute, this.plain(attribute), attributes[attribute].trim(), line, this.inside(element));
  }

  private inside(element: OpenElement): readonly number[] {
    return (element.inner ??= element.path === null ? [] : [...element.path, ++this.elements]);
  }

  private append(text: string): void {
    const element = this.open.at(-1);
    if (element?.record !== undefined && !element.hasChildren) element.text += text;
  }

  private leave(): void {
    this.sinceTag = 0;
    const element = this.open.pop();
    if (element?.record === undefined)
      return element?.hasChildren === false ? this.onUnknown?.(element.name) : undefined;
    const { name, plain, line, record, path } = element;
    if (path === null) this.finish(record);
    else if (!element.hasChildren) {
      // A formatter may have wrapped a long name over several lines, and a web page has no-break spaces.
      const text = ODD_SPACE.test(element.text) ? withPlainSpaces(element.text) : element.text;
      record.builder.add(name, plain, text.trim(), line, path);
    }
  }

  private finish({ builder, contract, members }: OpenRecord): void {
    const messages = builder.build();
    const [{ name, fields }] = messages;
    for (const member of members) {
      if (name === 'ContractStandingData' && 'contractSymbolIndex' in member.fields)
        member.fields.contractSymbolIndex ??= fields.symbolIndex;
      messages.push(member);
    }
    for (const message of messages) {
      if (contract === undefined) this.onMessage(message);
      else if (contract.members.push(message) > MAX_CONTRACT_MEMBERS) {
        throw new Fault(
          `<${contract.builder.element}> holds more than ${MAX_CONTRACT_MEMBERS} instruments`,
          contract.builder.line,
        );
      }
    }
  }

  private plain(name: string): string {
    let plain = this.plainNames.get(name);
    if (plain === undefined) {
      plain = plainName(name);
      if (this.plainNames.size < NAMES_CACHED) this.plainNames.set(name, plain);
    }
    return plain;
  }

  private fault(cause: string): Fault {
    const inside = this.open.at(-1);
    return new Fault(inside === undefined ? cause : `in <${inside.name}>: ${cause}`, this.line);
  }
}

function withPlainSpaces(text: string): string {
  return text.replace(/\s+/g, (space) => (ODD_SPACE.test(space) ? ' ' : space));
}
