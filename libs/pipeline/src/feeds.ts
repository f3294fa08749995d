import type { Envelope, TradeReportEvent } from '@tickbridge/events';
import type { ChannelStatus, Datagram, FeedHandler, Handover, Instant, LineId, LinkEvent } from '@tickbridge/feed';
import type { AnyPacket, Feed, InstrumentRecord, TradeCorrections, TradeReview } from '@tickbridge/market';
import { MdgFeed } from '@tickbridge/optiq-mdg';

/** Every venue's feed as one. They share a market, a log and the time. */
export class Feeds implements FeedHandler {
  /** Standing-data files are MDG's. */
  readonly loadStandingData: MdgFeed['loadStandingData'];
  readonly corrections: Corrections;

  constructor(readonly all: readonly Feed<AnyPacket>[]) {
    const mdg = all.find((feed) => feed instanceof MdgFeed) as MdgFeed;
    this.loadStandingData = mdg.loadStandingData.bind(mdg);
    this.corrections = new Corrections(all.flatMap(({ corrections }) => corrections ?? []));
  }

  receive(datagram: Datagram, line?: LineId): boolean {
    const { all } = this;
    const { bytes, start, end } = datagram;
    let likeliest = all[0];
    for (const feed of all)
      if (line === undefined ? feed.venue.resembles?.(bytes, start, end) : feed.follows(line.channel)) likeliest = feed;
    // Any may still know a damaged packet by where it goes.
    const taker = likeliest.receive(datagram, line)
      ? likeliest
      : all.find((feed) => line === undefined && feed !== likeliest && feed.receive(datagram));
    if (taker === undefined) return false;
    for (const feed of all) if (feed !== taker && feed.active) feed.advance(datagram);
    return true;
  }

  /** Takes what became of a connection to one of the exchange's servers. */
  hear(event: LinkEvent, now: Instant): void {
    for (const feed of this.all) feed.hear?.(event, now);
  }

  advance(now: Instant): void {
    for (const feed of this.all) feed.advance(now);
  }

  finish(): void {
    for (const feed of this.all) feed.finish();
  }

  takeOver({ books, ...rest }: Handover): void {
    // The books may be readable only once.
    const handover = { ...rest, books: [...books] };
    for (const feed of this.all) feed.takeOver(handover);
  }

  status(): ChannelStatus[] {
    return this.all.flatMap((feed) => feed.status());
  }

  learnInstrument(record: InstrumentRecord): void {
    this.feedOf(record.envelope.instrumentId).learnInstrument?.(record);
  }

  /** Tells which older records are of instruments that are not known now, and may still trade. */
  missingInstruments(today: number): (record: InstrumentRecord) => boolean {
    const tests = new Map(this.all.map((feed) => [feed, feed.missingInstruments?.(today)]));
    return (record) => tests.get(this.feedOf(record.envelope.instrumentId))?.(record) === true;
  }

  learnReport(event: TradeReportEvent): void {
    this.feedOf(event.instrumentId).learnReport?.(event);
  }

  /** The first venue has further kinds of key. */
  private feedOf(instrumentId: string): Feed<AnyPacket> {
    return this.all.find(({ venue }) => instrumentId.startsWith(`${venue.source}:`)) ?? this.all[0];
  }
}

/** Every venue's corrections of trades that are published already, as one. */
class Corrections implements TradeCorrections {
  private readonly reviewers = new WeakMap<TradeReview, TradeCorrections>();

  constructor(private readonly all: readonly TradeCorrections[]) {}

  set readsBack(readsBack: boolean) {
    for (const each of this.all) each.readsBack = readsBack;
  }

  get isDue(): boolean {
    return this.all.some(({ isDue }) => isDue);
  }

  get isPending(): boolean {
    return this.all.some(({ isDue, isPending = isDue }) => isPending);
  }

  review(): TradeReview {
    const reviewer = this.all.find(({ isDue }) => isDue) as TradeCorrections;
    const review = reviewer.review();
    this.reviewers.set(review, reviewer);
    return review;
  }

  settle(review: TradeReview): void {
    this.reviewers.get(review)?.settle(review);
  }

  reopen(): void {
    for (const each of this.all) each.reopen();
  }

  abandon(): void {
    for (const each of this.all) each.abandon?.();
  }

  overhear(report: TradeReportEvent): void {
    for (const each of this.all) each.overhear?.(report);
  }

  mishear(today: number): void {
    for (const each of this.all) each.mishear?.(today);
  }

  wantsReport(envelope: Readonly<Envelope>): boolean {
    return this.all.some((each) => each.wantsReport?.(envelope));
  }
}
