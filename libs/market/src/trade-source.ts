import { WRITERS } from '@tickbridge/events';
import { type Listing, RIGHTS } from './listing';

/** Each tier of ranks holds every channel id. */
const TIER = 2 ** 16;
const [WITHOUT_BOOK, DISCOVERED] = [TIER, 2 * TIER];

/** The lower, the better. A channel that config does not name may be one damaged packet, so it displaces none. */
function rankOf({ main, channel: { id, heard, options } }: Listing): number {
  if (!options.isConfigured) return DISCOVERED + id;
  return main !== null && (heard.orders || heard.levels) ? id : WITHOUT_BOOK + id;
}

/**
 * Chooses which channel publishes one day's trades of an instrument that several carry: one with its book, and then the
 * lowest id. Replicas thus choose alike, whichever each hears first. A better channel that is heard later takes over
 * at an event time, which the copies of a trade share, so each trade has one channel however far apart they run.
 */
export class TradeSource {
  private readonly spans: { rank: number; until: number }[] = [];

  private constructor(
    private readonly day: number,
    private readonly emm: number,
    private readonly right: number,
    private readonly next: TradeSource | null,
  ) {}

  /** Whether this listing's copy of a trade is the one to publish. `right` is the kind of trade. */
  static chooses(listing: Listing, right: number, eventTime: number): boolean {
    const { instrument, emm, channel } = listing;
    const day = channel.tradingDay;
    let source = instrument.tradeSources;
    while (source !== null && (source.day !== day || source.emm !== emm || source.right !== right))
      source = source.next;
    if (source === null) {
      const others = instrument.tradeSources;
      instrument.tradeSources = source = new TradeSource(day, emm, right, others && others.day >= day ? others : null);
    }
    const chosen = source.rankAt(listing, eventTime) % TIER;
    return chosen === channel.id || listing.refuse(right, chosen);
  }

  private rankAt(listing: Listing, time: number): number {
    const last = this.spans.at(-1);
    if (last !== undefined && time <= last.until) return (this.spans.find(({ until }) => time <= until) ?? last).rank;
    let rank = last?.rank ?? rankOf(listing);
    if (listing.channel.options.isConfigured) rank = Math.min(rank, rankOf(listing));
    // A channel with the book has its trades too (§2.1.3), so it need not have given one yet.
    for (const other of this.right === RIGHTS.trades ? listing.instrument.listings : []) {
      const isRival = other.emm === this.emm && other.channel.tradingDay === this.day && rankOf(other) < WITHOUT_BOOK;
      if (isRival && other.channel.emitter.feeds(WRITERS.trades)) rank = Math.min(rank, rankOf(other));
    }
    if (last?.rank === rank) last.until = time;
    else this.spans.push({ rank, until: time });
    return rank;
  }
}
