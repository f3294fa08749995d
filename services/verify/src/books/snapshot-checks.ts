import type { Side } from '@tickbridge/book';
import type { Book, Comparison, Examiner, Listing, Quote } from '@tickbridge/market';
import { type Difference, entryOf, type Evidence, TRAIT } from '../evidence';
import type { BookChecks } from './book-checks';
import { levelsOf, levelText, sidesText, TOP_LEVELS } from './level-text';

export interface SnapshotCounts {
  begun: number;
  used: number;
  /** Differences that no second snapshot has shown. */
  passing: number;
}

type SnapshotExaminer = Omit<Examiner, 'unknownCode' | 'unknownElement' | 'unreadable'>;

/** The handler's own audit does the comparing. This keeps what it finds. */
export class SnapshotChecks implements SnapshotExaminer {
  private readonly counts = new Map<number, SnapshotCounts>();

  constructor(
    private readonly books: BookChecks,
    private readonly evidence: Evidence,
  ) {}

  countsOf(channel: number): SnapshotCounts {
    return entryOf(this.counts, channel, () => ({ begun: 0, used: 0, passing: 0 }));
  }

  snapshotBegun(channel: number): void {
    this.countsOf(channel).begun++;
  }

  snapshotUsed(channel: number): void {
    this.countsOf(channel).used++;
  }

  bookCompared(ours: Book, theirs: Book | null, result: Comparison): void {
    // That both are empty shows no reading to be right.
    if (result === 'same' && ours.levels.size === 0) return;
    this.note(ours.listing, result, () => {
      const areLevelsAlike = theirs?.levels.equals(ours.levels) === true;
      return {
        what: `its ${areLevelsAlike ? 'orders' : 'levels'} are not the snapshot's`,
        values: areLevelsAlike
          ? undefined
          : `only ours ${onlyIn(ours, theirs)}; only the snapshot's ${onlyIn(theirs, ours)}`,
      };
    });
  }

  quoteCompared(listing: Listing, ours: Quote, theirs: Quote, result: Comparison): void {
    if (result === 'same' && ours.isEmpty) return;
    const textOf = (quote: Quote): string => sidesText((side) => levelText(quote.side(side), true));
    this.note(listing, result, () => ({
      what: "its BBO is not the snapshot's",
      values: `ours ${textOf(ours)}; the snapshot's ${textOf(theirs)}`,
    }));
  }

  statusesCompared(channel: number, count: number): void {
    this.evidence.agree('statuses', channel, 0, count);
  }

  statusDiffers({ instrument, said }: Parameters<Examiner['statusDiffers']>[0]): void {
    const { channel, emm, body } = said;
    // A contract's status was counted once, for all its instruments.
    if (body.inheritedFrom == null) this.evidence.agree('statuses', channel.id, 0, -1);
    this.evidence.differ('statuses', body.inheritedFrom == null ? 0 : TRAIT.inherited, {
      ...{ instrumentId: instrument.id, emm, channel: channel.id, time: said.eventTime.toBigInt() },
      what: `the snapshot gives the state ${body.state}, and real time did not`,
    });
  }

  private note(listing: Listing, result: Comparison, describe: () => Pick<Difference, 'what' | 'values'>): void {
    const { instrument, emm, channel } = listing;
    const traits = this.books.traitsOf(instrument.id, emm, channel.id);
    if (result === 'same') return this.evidence.agree('snapshots', channel.id, traits);
    if (result === 'passing') return void this.countsOf(channel.id).passing++;
    const time = channel.emitter.now.toBigInt();
    this.evidence.differ('snapshots', traits, {
      instrumentId: instrument.id,
      emm,
      channel: channel.id,
      time,
      ...describe(),
    });
  }
}

function onlyIn(book: Book | null, other: Book | null): string {
  const levels = (of: Book | null, side: Side): string[] => (of ? levelsOf(of.levels, side, Infinity, true) : []);
  return sidesText((side) => {
    const others = new Set(levels(other, side));
    return levels(book, side)
      .filter((level) => !others.has(level))
      .slice(0, TOP_LEVELS)
      .join(', ');
  });
}
