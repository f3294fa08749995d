import { parseDay } from '@tickbridge/events';
import { lastDayOf } from '../fold/last-day';
import { changeQuote, quoteText, readQuote, repeatsPhase } from '../fold/quote';
import type { ListedChange, QuoteEvents } from '../fold/quote-events';
import type { ChannelClaims } from './channel-claims';
import { Chunk, CHUNK_VALUES } from './chunks';
import type { WriterClock } from './clock';
import type { FencedStore } from './fenced-store';
import { type Keys, memberOf } from './keys';

/** From one live sweep to the next: a millisecond for each quote that it had, so that a busy market costs little more. */
const PAUSE = { leastMillis: 250, mostMillis: 1000 };
/** Quotes that trail by more than this are not current. */
const MOST_LAG_MILLIS = 3000;
/** What quotes may add to a round: this share of the time since their last turn, within bounds. */
const TURN = { share: 0.25, leastMillis: 5, mostMillis: 100 };

/** By key. */
type Page = Map<string, ListedChange[]>;

/**
 * Merges changes into the quotes that Redis holds. A quote's parts come from several channels, which may be several
 * groups', and an earlier leader's stay right until they change. So no publisher has a whole quote to write.
 */
export class QuoteWriter {
  /** Redis has every change from before this time. */
  private writtenUpTo = -Infinity;
  private sweep: { beganAt: number; pages: Generator<Page, void> } | null = null;
  private swept = 0;
  private turnEndedAt = 0;

  constructor(
    private readonly events: QuoteEvents,
    private readonly store: FencedStore,
    private readonly keys: Keys,
    private readonly claims: ChannelClaims,
    private readonly clock: WriterClock,
  ) {}

  get owesWrites(): boolean {
    return this.sweep !== null || this.events.hasChanges;
  }

  isCurrentSince(time: number): boolean {
    return this.writtenUpTo >= Math.max(time, this.clock.elapsed() - MOST_LAG_MILLIS);
  }

  /** Everything is about to count as changed. */
  restart(): void {
    this.sweep = null;
    this.writtenUpTo = -Infinity;
  }

  /** One round's share, so that books never wait long for quotes. */
  async takeTurn(): Promise<void> {
    const now = this.clock.elapsed();
    const pause = Math.min(Math.max(this.swept, PAUSE.leastMillis), PAUSE.mostMillis);
    if (this.sweep === null && this.events.hasChanges && now - this.writtenUpTo < pause) return;
    const { share, leastMillis, mostMillis } = TURN;
    await this.write(now + Math.min(Math.max(share * (now - this.turnEndedAt), leastMillis), mostMillis));
    this.turnEndedAt = this.clock.elapsed();
  }

  async writeAll(): Promise<void> {
    if (this.sweep !== null) await this.write(Infinity);
    await this.write(Infinity);
    // A replay's sweep may be long, and nothing is owed for having taken its time.
    if (!this.events.hasChanges) this.writtenUpTo = this.clock.elapsed();
  }

  private async write(until: number): Promise<void> {
    const sweep = (this.sweep ??= { beganAt: this.clock.elapsed(), pages: this.pages() });
    for (let page = sweep.pages.next(); !page.done; page = sweep.pages.next()) {
      await this.merge(page.value);
      if (this.sweep !== sweep || this.clock.elapsed() > until) return;
    }
    this.sweep = null;
    this.writtenUpTo = sweep.beganAt;
  }

  private *pages(): Generator<Page, void> {
    let page: Page = new Map();
    this.swept = 0;
    for (const change of this.events.takeChanged()) {
      const key = this.keys.listing('quote', change.instrumentId, change.emm);
      if (page.get(key)?.push(change)) continue;
      if (page.size === CHUNK_VALUES) {
        yield page;
        page = new Map();
      }
      page.set(key, [change]);
      this.swept++;
    }
    if (page.size > 0) yield page;
  }

  /** A value is replaced only if it is still the one that was read. Reading it again shows whether another came between. */
  private async merge(page: Page): Promise<void> {
    const { claims, keys } = this;
    const channels = new Set([...page.values()].flat().map(({ channel }) => channel));
    for (const id of channels) await claims.claim(claims.watch(id));
    const isOurs = ({ channel }: ListedChange): boolean => claims.watch(channel).claim === 'claimed';
    let owed = [...page].map(([key, changes]) => ({ key, changes, value: undefined as string | undefined }));
    while (owed.length > 0) {
      const texts = await this.store.getAll(owed.map(({ key }) => key));
      const chunk = new Chunk();
      owed = owed.filter((quote, at) => {
        const changes = texts[at] === quote.value ? [] : quote.changes.filter(isOurs);
        if (changes.length === 0 || (changes.length === 1 && repeatsPhase(texts[at], changes[0]))) return false;
        const [{ instrumentId, emm, channel }] = changes;
        const held = readQuote(texts[at]);
        const changed = changeQuote(held, changes);
        quote.value = quoteText(instrumentId, emm, changed);
        if (quote.value === texts[at]) return false;
        if (changed !== held) {
          chunk.enter(channel, keys.lastDays, memberOf(instrumentId, emm), lastDayOf(parseDay(changed.tradingDay)));
        }
        // A spoiled value may not even be text, and would then never equal what was read.
        const action = held === null && texts[at] !== null ? 'set' : 'swap';
        return chunk.values.push({ channel, key: quote.key, action, value: quote.value, extra: texts[at] ?? '' });
      });
      if (owed.length > 0) await claims.send(chunk.indexes.concat(chunk.values));
    }
  }
}
