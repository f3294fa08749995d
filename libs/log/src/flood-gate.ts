export const WINDOW_MILLIS = 60_000;
export const LINES_PER_KIND = 10;
/** In one window, further kinds count as one for each level. */
export const MAX_KINDS = 50;
const KIND_CHARACTERS = 120;

interface Kind {
  level: number;
  lines: number;
  last: string;
}

/** Lets a few log lines of each kind through in each window, and counts the rest. Lines that differ only in numbers are one kind. */
export class FloodGate {
  private readonly kinds = new Map<string, Kind>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly onWithheld: (level: number, last: string, withheld: number) => void) {}

  admits(level: number, text: string): boolean {
    const { kinds } = this;
    let key = `${level} ${text
      .slice(0, 2 * KIND_CHARACTERS)
      .replace(/\w*\d\w*/g, '#')
      .slice(0, KIND_CHARACTERS)}`;
    if (!kinds.has(key) && kinds.size >= MAX_KINDS) key = `${level}`;
    const kind = kinds.get(key) ?? { level, lines: 0, last: text };
    kinds.set(key, kind);
    kind.last = text;
    this.timer ??= setTimeout(() => this.endWindow(), WINDOW_MILLIS).unref();
    return ++kind.lines <= LINES_PER_KIND;
  }

  endWindow(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    for (const { level, lines, last } of this.kinds.values()) {
      if (lines > LINES_PER_KIND) this.onWithheld(level, last, lines - LINES_PER_KIND);
    }
    this.kinds.clear();
  }
}
