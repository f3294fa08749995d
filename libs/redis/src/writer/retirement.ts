import { lastDayOf } from '../fold/last-day';
import { NO_EMM } from '../fold/latest-state';
import type { FencedStore } from './fenced-store';
import { type Keys, memberOf, parseMember } from './keys';
import { readStored, type Stored } from './stored-values';
import type { Write } from './write-script';

/** How many listings one round looks at, so that a large expiry does not hold up the books. */
export const RETIRED_PER_ROUND = 100;

const LISTING_KINDS = ['book', 'top', 'bbo', 'trade', 'status', 'quote'] as const;

type Change = Omit<Write, 'channel'>;

/**
 * Removes from Redis what no longer exists, whichever run or group wrote it. The index of last days only names the
 * candidates: the values themselves decide, and one that changes meanwhile is left.
 */
export class Retirement {
  constructor(
    private readonly store: FencedStore,
    private readonly keys: Keys,
    private readonly today: number,
    private readonly send: (changes: Change[]) => Promise<void>,
  ) {}

  /** False once nothing is left to look at. */
  async step(): Promise<boolean> {
    const due = (await this.store.scoredBelow(this.keys.lastDays, this.today, RETIRED_PER_ROUND)).map(parseMember);
    const listings = due.filter(({ emm }) => emm !== NO_EMM);
    await Promise.all(listings.map(({ instrumentId, emm }) => this.retireListing(instrumentId, emm)));
    const instruments = due.filter(({ emm }) => emm === NO_EMM);
    await Promise.all(instruments.map(({ instrumentId }) => this.retireInstrument(instrumentId)));
    return due.length === RETIRED_PER_ROUND;
  }

  /** A listing goes as a whole, so a quiet share keeps its last trade for as long as it has a book. */
  private async retireListing(instrumentId: string, emm: number): Promise<void> {
    const { keys } = this;
    const member = memberOf(instrumentId, emm);
    const values = await Promise.all(LISTING_KINDS.map((kind) => this.read(keys.listing(kind, instrumentId, emm))));
    const lastDay = Math.max(...values.map(({ stored }) => (stored === null ? -1 : lastDayOf(stored.tradingDay))));
    if (lastDay >= this.today) return this.keep(member, lastDay);
    const [book] = values;
    const sets = [{ key: keys.instrument('emms', instrumentId), value: `${emm}` }];
    if (book.stored !== null) sets.push({ key: keys.channel('books', book.stored.channel), value: member });
    return this.remove(member, values, sets);
  }

  /** Standing data that was missed for days is still needed by the instrument's books. */
  private async retireInstrument(instrumentId: string): Promise<void> {
    const { keys, today } = this;
    const member = memberOf(instrumentId, NO_EMM);
    const value = await this.read(keys.instrument('instrument', instrumentId));
    const { stored } = value;
    if (stored !== null) {
      const lastDay = lastDayOf(stored.tradingDay, stored.expiry);
      if (lastDay >= today) return this.keep(member, lastDay);
      const expired = stored.expiry !== null && stored.expiry < today;
      if (!expired && (await this.store.exists(keys.instrument('emms', instrumentId)))) return this.keep(member, today);
    }
    const sets = (stored?.nameKeys ?? []).map((key) => ({ key, value: instrumentId }));
    return this.remove(member, [value], sets, stored?.listed);
  }

  private keep(member: string, lastDay: number): Promise<void> {
    return this.send([{ key: this.keys.lastDays, action: 'score', value: member, extra: lastDay }]);
  }

  /** The sets go first and the index last, so that a later run can finish what this one began. */
  private async remove(
    member: string,
    values: { key: string; text: string | null }[],
    sets: { key: string; value: string }[],
    listed?: string,
  ): Promise<void> {
    const lists = listed === undefined ? [] : [{ key: this.keys.instruments, value: listed }];
    await this.send([
      ...lists.map((list): Change => ({ ...list, action: 'unscore', extra: 1 })),
      ...sets.map((set): Change => ({ ...set, action: 'remove' })),
      ...values.flatMap(({ key, text }): Change[] => (text === null ? [] : [{ key, action: 'discard', value: text }])),
    ]);
    // Another group may have brought it back this very moment.
    const back = await this.store.exists(values[0].key);
    await this.send([
      ...(back ? lists : []).map((list): Change => ({ ...list, action: 'score', extra: 0 })),
      ...(back ? sets : []).map((set): Change => ({ ...set, action: 'add' })),
      { key: this.keys.lastDays, action: 'unscore', value: member, extra: this.today },
    ]);
  }

  private async read(key: string): Promise<{ key: string; text: string | null; stored: Stored | null }> {
    const text = await this.store.get(key);
    return { key, text, stored: readStored(text, this.keys) };
  }
}
