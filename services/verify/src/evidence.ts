/** Each check sets two things against each other that the exchange says apart. */
export const CHECKS = {
  packets: 'packets against their own lengths',
  changes: 'changes against the books that they change',
  snapshots: 'books and BBOs against snapshots',
  statuses: 'statuses against snapshots',
  bbo: 'BBOs against depth',
  channels: "an instrument's channels against each other",
  ticks: 'levels against tick sizes',
  reports: 'trades against reports',
  decimals: "trades' decimals and notation against reports",
  aggressors: 'aggressors against reports',
  summaries: 'trades against execution summaries',
  statistics: 'trades against statistics',
  phases: 'trades against statuses',
  timetables: 'statuses against timetables',
  files: 'standing-data files against the feed',
} as const;
export type Check = keyof typeof CHECKS;

// prettier-ignore
const TRAITS = [
  'byOrder', 'byLevel', 'marketOrder', 'peg', 'modified', 'implied', 'retransmitted', 'recovered', 'restarted',
  'derivative', 'coefficient', 'notation', 'inherited', 'departed', 'cancelled', 'provisional', 'hidden', 'wholesale',
  'resent', 'scaled',
] as const;
export type Trait = (typeof TRAITS)[number];

/** What is special about a comparison, as a bit for each. It says which readings the comparison rests on. */
export const TRAIT = Object.fromEntries(TRAITS.map((name, at) => [name, 1 << at])) as Record<Trait, number>;

/** The differences that are kept of each check. */
export const EXAMPLES = 10;

export interface Difference {
  instrumentId: string | null;
  emm: number | null;
  channel: number;
  /** In nanoseconds since 1970. */
  time: bigint | null;
  /** It holds no price or quantity. */
  what: string;
  /** The two values, which may. */
  values?: string;
}

export interface Tally {
  readonly check: Check;
  readonly channel: number;
  readonly traits: number;
  agreed: number;
  differed: number;
}

/** The outcome of every comparison. */
export class Evidence {
  private readonly counts = new Map<Check, Map<number, Tally>>();
  private readonly kept = new Map<Check, Difference[]>();

  agree(check: Check, channel: number, traits = 0, count = 1): void {
    this.tally(check, channel, traits).agreed += count;
  }

  differ(check: Check, traits: number, difference: Difference, count = 1): void {
    this.tally(check, difference.channel, traits).differed += count;
    const examples = this.examples(check);
    if (examples.length < EXAMPLES) this.kept.set(check, [...examples, difference]);
  }

  tallies(check: Check): Tally[] {
    return [...(this.counts.get(check)?.values() ?? [])];
  }

  examples(check: Check): Difference[] {
    return this.kept.get(check) ?? [];
  }

  private tally(check: Check, channel: number, traits: number): Tally {
    const key = traits * 0x1_0000 + channel;
    const tallies = entryOf(this.counts, check, () => new Map<number, Tally>());
    return entryOf(tallies, key, () => ({ check, channel, traits, agreed: 0, differed: 0 }));
  }
}

export function entryOf<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}
