import { type Document, isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from 'yaml';
import { ConfigError, formatPath, type KeyPath, type Problem } from './config-error';
import { readTextFile } from './text-file';
import { maskVariables } from './variables';

export { whyUnreadable } from './text-file';

const MAX_ALIASES = 10_000;
const MAX_PROBLEMS_SHOWN = 20;

/** The parser's own messages may quote the file, and so a secret. */
const SYNTAX_FAULTS: Record<string, string> = {
  BAD_DQ_ESCAPE: 'a backslash in double quotes starts an escape: use single quotes',
  BAD_INDENT: 'the indentation is wrong, or a bracket is not closed',
  BLOCK_AS_IMPLICIT_KEY: 'the indentation is wrong here or on the next line, or a value that holds ": " needs quotes',
  DUPLICATE_KEY: 'the key is given twice',
  MISSING_CHAR: 'a quote, bracket, comma, colon or dash is missing, or the indentation is wrong',
  MULTIPLE_DOCS: 'a second document starts here, and a config is one',
  TAB_AS_INDENT: 'indent with spaces, not tabs',
  TAG_RESOLVE_FAILED: 'a value that starts with ! needs quotes',
};

/** What comes along when a config is copied from a web page, and is hard to see. */
const PASTING_FAULTS: [RegExp, string][] = [
  [/^```/m, 'remove the Markdown fence'],
  [/[\u00a0\u2007\u202f\u200b](?<=^(?:[ -]*|[^#'"\n]*[:,{[] ?).)/m, 'replace the non-breaking or zero-width space'],
];

/** A YAML file as plain data whose scalars are all text, which can still say on what line a key is. */
export class YamlSource {
  private readonly lines = new LineCounter();
  private readonly document: Document;

  constructor(private readonly file: string) {
    const options = { schema: 'failsafe', merge: true, prettyErrors: false, logLevel: 'error' } as const;
    const text = readText(file);
    this.document = parseDocument(maskVariables(text), { ...options, lineCounter: this.lines });
    for (const [pattern, cause] of PASTING_FAULTS) {
      const offset = text.search(pattern);
      if (offset >= 0) throw this.syntaxError(offset, cause);
    }
    const { errors, warnings } = this.document;
    const fault = errors.at(0) ?? warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
    if (fault === undefined) return;
    throw this.syntaxError(fault.pos[0], SYNTAX_FAULTS[fault.code] ?? 'check the quotes, brackets and indentation');
  }

  /** A key that was given no value is null. */
  data(): unknown {
    visit(this.document, {
      Scalar: (place, node) => {
        // YAML would keep them as part of the value, and a password would be wrong for no visible reason.
        if (node.type === 'PLAIN' && /^[“‘„«]/.test(String(node.value))) {
          throw this.syntaxError(node.range?.[0] ?? 0, 'replace the curly quotes with straight ones');
        }
        if (place !== 'key' && node.type === 'PLAIN' && /^(|~|null)$/i.test(String(node.value))) node.value = null;
      },
      Alias: (_, node, ancestors) => {
        const target = node.resolve(this.document);
        if (target !== undefined && !ancestors.includes(target)) return;
        throw this.syntaxError(node.range?.[0] ?? 0, 'a value that starts with * needs quotes, or an anchor before it');
      },
    });
    try {
      return this.document.toJS({ maxAliasCount: MAX_ALIASES });
    } catch {
      throw new ConfigError(
        `${this.file}: a << merges what is no mapping, or aliases expand over ${MAX_ALIASES} times`,
      );
    }
  }

  errorOf(problems: readonly Problem[]): ConfigError {
    const messages = problems
      .map((problem) => ({ ...problem, line: this.lineOf(problem.path) }))
      .sort((a, b) => a.line - b.line)
      .map((each) => `${this.file}:${each.line}: ${formatPath(shown(each)) || 'the file'}: ${each.cause}`);
    const more = messages.splice(MAX_PROBLEMS_SHOWN).length;
    return new ConfigError([...messages, ...(more > 0 ? [`and ${more} more`] : [])].join('\n'));
  }

  /** The line of the key, or of the nearest one above it that is in the file. */
  private lineOf(path: KeyPath): number {
    let node: unknown = this.document.contents;
    let offset = 0;
    for (const key of path) {
      if (isAlias(node)) node = node.resolve(this.document);
      const pair = isMap(node) ? node.items.find((item) => isScalar(item.key) && item.key.value === key) : undefined;
      const marker = isSeq(node) ? node.items[Number(key)] : pair?.key;
      if (!isNode(marker)) break;
      offset = marker.range?.[0] ?? offset;
      node = pair === undefined ? marker : pair.value;
    }
    return Math.max(1, this.lines.linePos(offset).line);
  }

  private syntaxError(offset: number, cause: string): ConfigError {
    const { line, col } = this.lines.linePos(offset);
    return new ConfigError(`${this.file}:${line}:${col}: not valid YAML: ${cause}`);
  }
}

/** A slip of punctuation can turn a secret, or part of one, into a key. */
function shown({ path, hideKey }: Problem): KeyPath {
  const keys = path.map((key) => (typeof key === 'string' ? key.replace(/[^\w-].*/s, '…') : key));
  return hideKey ? keys.with(-1, '…') : keys;
}

function readText(file: string): string {
  try {
    return readTextFile(file);
  } catch (error) {
    throw new ConfigError(`${file}: ${(error as Error).message}`);
  }
}
