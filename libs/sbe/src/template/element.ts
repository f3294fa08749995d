import { SaxesParser } from 'saxes';

/** A template is five elements deep. The limit keeps a wrong file from being built into a tree at all. */
const MAX_DEPTH = 16;

export class TemplateError extends Error {
  override name = 'TemplateError';

  constructor(
    readonly file: string,
    readonly line: number | null,
    readonly reason: string,
  ) {
    super(`${file}${line === null ? '' : `:${line}`}: ${reason}`);
  }
}

/** An XML element that knows its place, so that whatever is wrong with it is reported there. */
export class Element {
  readonly children: Element[] = [];
  text = '';

  constructor(
    /** Without its namespace prefix. */
    readonly tag: string,
    private readonly attributes: Record<string, string | undefined>,
    private readonly file: string,
    readonly line: number,
  ) {}

  fail(reason: string): never {
    const name = this.optional('name');
    throw new TemplateError(this.file, this.line, `<${this.tag}${name ? ` name=${quote(name)}` : ''}> ${reason}`);
  }

  optional(attribute: string): string | undefined {
    return this.attributes[attribute]?.trim();
  }

  required(attribute: string): string {
    return this.optional(attribute) || this.fail(`has no ${attribute}`);
  }

  /** Names become the keys of plain objects, so those that every object inherits are refused. */
  name(): string {
    const name = this.required('name');
    if (!/^[A-Za-z_]\w*$/.test(name)) this.fail('needs a name of letters, digits and _, not starting with a digit');
    if (name in Object.prototype) this.fail('has a reserved name');
    return name;
  }

  integer(what: string, text: string, min: bigint, max: bigint): bigint {
    const value = /^[+-]?\d{1,40}$/.test(text) ? BigInt(text) : null;
    if (value === null || value < min || value > max) {
      this.fail(`has ${what} ${quote(text)}, which is not a whole number from ${min} to ${max}`);
    }
    return value;
  }

  /** An attribute that must fit a u16. Without a fallback, it is required. */
  u16(attribute: string, fallback?: number): number {
    if (fallback !== undefined && this.optional(attribute) === undefined) return fallback;
    return Number(this.integer(attribute, this.required(attribute), 0n, 0xffffn));
  }
}

export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

export function parseElements(xml: string, file: string): Element {
  // XML forbids space before the declaration, but pasting leaves it there and it can mean nothing else.
  const body = xml.trimStart();
  if (body === '') throw new TemplateError(file, null, 'the file is empty');
  const skippedLines = xml.slice(0, xml.length - body.length).split('\n').length - 1;
  if (!body.startsWith('<')) throw new TemplateError(file, skippedLines + 1, 'not XML: it does not start with "<"');

  const parser = new SaxesParser();
  const open = [new Element('document', {}, file, 1)];
  let startLine = 1;
  const addText = (text: string): void => {
    open[open.length - 1].text += text;
  };
  parser.on('error', ({ message }) => {
    throw new TemplateError(file, parser.line + skippedLines, `malformed XML: ${message.replace(/^\d+:\d+: /, '')}`);
  });
  parser.on('opentagstart', () => {
    // The parser has read one character past the name, which may have been a line break.
    startLine = parser.line + skippedLines - (parser.column === 0 ? 1 : 0);
  });
  parser.on('opentag', ({ name, attributes }) => {
    const element = new Element(name.slice(name.indexOf(':') + 1), attributes, file, startLine);
    if (open.length > MAX_DEPTH) element.fail(`is nested more than ${MAX_DEPTH} deep`);
    open[open.length - 1].children.push(element);
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.write(body).close();
  return open[0].children[0];
}
