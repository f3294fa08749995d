import type { BookTable } from '../ledger/book-table';
import type { ChannelClaim, Checkpoint } from '../ledger/checkpoint';
import type { Survey } from './survey';

/**
 * The exchange sends one set of instruments on several channels, which two groups might share out. So each claim shows
 * one of its channel's books, and every other group looks for that among its own.
 */
export function withSamples(claims: readonly ChannelClaim[], { ranges }: Checkpoint, books: BookTable): ChannelClaim[] {
  const days = new Map(ranges.ends().map(({ channel, tradingDay }) => [channel, tradingDay]));
  const samples = new Map<number, ChannelClaim['sample']>();
  for (const book of books.books((channel, day) => !samples.has(channel) && day === days.get(channel))) {
    const { channel, part, instrumentId, emm } = book;
    if (part === 'MAIN' || part === 'bbo') samples.set(channel, { part, instrumentId, emm, day: books.dayOf(book) });
  }
  return claims.map((claim) => ({ ...claim, sample: samples.get(claim.channel) }));
}

/** The ledger keeps a book for the day, though a new config may have stopped it. */
function feeds({ publish, movedTo }: ChannelClaim, part: 'MAIN' | 'bbo'): boolean {
  return movedTo === undefined && (publish?.includes(part === 'MAIN' ? 'depth' : 'bbo') ?? true);
}

export function sharingOf(survey: Survey, books: BookTable): string[] {
  return survey.running.flatMap(({ group, checkpoint }) =>
    (checkpoint?.claims ?? []).flatMap((theirs) => {
      const { sample } = theirs;
      if (sample === undefined || !feeds(theirs, sample.part)) return [];
      const ours = survey.own?.claims?.find(
        (claim) => feeds(claim, sample.part) && books.dayOf({ ...sample, channel: claim.channel }) === sample.day,
      );
      if (ours === undefined || ours.channel === theirs.channel) return [];
      return (
        `Group ${group} publishes instruments of channel ${ours.channel} from channel ${theirs.channel} too, such as ` +
        `${sample.instrumentId}, so trades may be doubled. Put both channels in one group, or set \`publish\`.`
      );
    }),
  );
}
