/** What is needed of a `Map`. */
interface Table<Value> {
  readonly size: number;
  get(key: string): Value | undefined;
  set(key: string, value: Value): void;
}

interface Generations<Value> {
  young: Table<Value>;
  old: Table<Value>;
}

/** Today, and the day before for channels that have not yet rolled over. */
const DAYS_KEPT = 2;

/** Remembers at least the `limit` keys that were last set on a day, and at most twice as many. */
export class DayMemory<Value> {
  private readonly days = new Map<number, Generations<Value>>();

  constructor(
    private readonly limit: number,
    /** Is told how many keys to expect, where that is known. */
    private readonly newTable: (expected?: number) => Table<Value> = () => new Map(),
  ) {}

  get size(): number {
    return [...this.days.values()].reduce((sum, { young, old }) => sum + young.size + old.size, 0);
  }

  /** Keys name their own day, so every day that is kept is searched. */
  get(key: string): Value | undefined {
    for (const { young, old } of this.days.values()) {
      const value = young.get(key) ?? old.get(key);
      if (value !== undefined) return value;
    }
    return undefined;
  }

  set(day: number, key: string, value: Value): void {
    const generations = this.days.get(day) ?? this.open(day);
    generations.young.set(key, value);
    if (generations.young.size >= this.limit)
      [generations.old, generations.young] = [generations.young, this.newTable(this.limit)];
  }

  private open(day: number): Generations<Value> {
    if (this.days.size >= DAYS_KEPT) this.days.delete(Math.min(...this.days.keys()));
    const generations = { young: this.newTable(), old: this.newTable() };
    this.days.set(day, generations);
    return generations;
  }
}
