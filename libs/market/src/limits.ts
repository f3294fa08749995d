/** At both limits, a process fits 2 GiB. */
export const MAX_INSTRUMENTS = 1_000_000;
/** A listing is one instrument in one EMM on one channel, with its books and BBO. */
export const MAX_LISTINGS = 400_000;

type Counted = 'instruments' | 'listings';

const LEFT_OUT: Record<Counted, string> = {
  instruments: 'The rest get their trades and reports, but no standing data, status, book or BBO',
  listings: 'The rest get no book or BBO today',
};

export interface LimitsOptions {
  limits?: Record<Counted, number>;
  onWarning?(text: string): void;
}

/** How large a market one process keeps. What it has kept goes on as before when more is refused. */
export class Limits {
  private readonly most: Record<Counted, number>;
  private readonly refusals = new Map<Counted, string>();

  constructor(private readonly options: LimitsOptions) {
    this.most = options.limits ?? { instruments: MAX_INSTRUMENTS, listings: MAX_LISTINGS };
  }

  /** What has been refused since midnight. */
  get refusal(): string | null {
    return [...this.refusals.values()].join('; ') || null;
  }

  /** Whether there may be this many. It warns of the first refusal of a day. */
  allow(what: Counted, count: number): boolean {
    if (count <= this.most[what]) return true;
    if (this.refusals.has(what)) return false;
    const text = `there are more ${what} than the ${this.most[what].toLocaleString('en')} that one process keeps`;
    this.refusals.set(what, text);
    this.options.onWarning?.(`${text}. ${LEFT_OUT[what]}. Split the channels between groups`);
    return false;
  }

  beginDay(): void {
    this.refusals.clear();
  }
}
