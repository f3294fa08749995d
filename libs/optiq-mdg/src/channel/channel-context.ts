import {
  type Bodies,
  type Envelope,
  type FeedBody,
  Int64,
  type StatusBody,
  type Topic,
  WRITERS,
} from '@tickbridge/events';
import type { IntMap, Epoch } from '@tickbridge/feed';
import {
  type ChannelBooks,
  type ChannelHealth,
  channelSubject,
  type Emitter,
  type Instrument,
  type Market,
  type Scale,
  type Subject,
} from '@tickbridge/market';
import type { MessageContext } from '../mapping/message-context';
import type { Freshness } from './freshness';

export const SOURCE = 'optiq';

export function instrumentOf(market: Market, symbolIndex: number): Instrument {
  return market.numbered(SOURCE, symbolIndex);
}

/** The parts that only a real channel has; a standing-data file has none. */
export interface ChannelParts {
  books: ChannelBooks;
  freshness: Freshness;
  health: ChannelHealth;
  epoch(): Epoch | null;
}

/** Gives the mappers their way to the log, for the messages of one source. */
export class ChannelContext implements MessageContext {
  readonly channelSubject: Subject;
  private readonly known: IntMap<Instrument>;
  private readonly eventTime = new Int64();

  constructor(
    readonly source: MessageContext['source'],
    private readonly market: Market,
    private readonly emitter: Emitter,
    /** The message in hand. A snapshot's is not the emitter's, which stays at the latest of real time. */
    readonly message: Envelope,
    private readonly parts: ChannelParts | null,
  ) {
    this.channelSubject = channelSubject(this.channel);
    this.known = market.numberedBy(SOURCE);
  }

  get channel(): number {
    return this.emitter.message.channel;
  }

  get tradingDay(): number {
    return this.emitter.message.tradingDay;
  }

  get epoch(): Epoch | null {
    return this.parts?.epoch() ?? null;
  }

  instrument(symbolIndex: number): Subject {
    return this.known.get(symbolIndex | 0) ?? instrumentOf(this.market, symbolIndex);
  }

  feeds(topic: Topic): boolean {
    return this.emitter.feeds(WRITERS[topic]);
  }

  setScale(symbolIndex: number, scale: Scale): void {
    const instrument = this.known.get(symbolIndex | 0);
    if (instrument !== null) this.market.setScale(instrument, scale);
  }

  publish<T extends Topic>(
    topic: T,
    subject: Subject,
    emm: number,
    body: Bodies[T],
    eventTime?: bigint | null,
  ): Envelope | null {
    const { emitter, message, parts } = this;
    const writer = WRITERS[topic];
    if (!emitter.feeds(writer)) return null;
    const time = this.eventTime.setBigInt(eventTime ?? null);
    if (time.high < 0) time.copy(message.sendTime.isNull ? emitter.now : message.sendTime);
    const envelope = this.source === 'snapshot' ? emitter.handlerEnvelope(message.marketSequence, time, true) : message;
    envelope.eventTime.copy(time);
    emitter.emit(writer, envelope, subject, emm, body);
    if (topic === 'status' && parts !== null)
      this.market.keepStatus(parts.books, envelope, subject, emm, body as StatusBody);
    return envelope;
  }

  conclude<T extends Topic>(topic: T, subject: Subject, emm: number, body: Bodies[T], eventTime: bigint): void {
    const { emitter, message } = this;
    const envelope = emitter.handlerEnvelope(message.marketSequence, this.eventTime.setBigInt(eventTime));
    emitter.emit(WRITERS[topic], envelope, subject, emm, body);
  }

  isNews(topic: Topic, subject: Subject, emm: number, kind: number): boolean {
    const { source, parts } = this;
    if (subject.isKept === false) return false;
    if (parts === null) return true;
    const { freshness } = parts;
    // A status changes what books and a contract's members do, and the snapshot that follows a loss holds them all.
    if (topic === 'status' ? source === 'late' : this.isOvertaken(topic, subject, emm, kind)) return false;
    const isAsked = source === 'snapshot' || (source === 'realtime' && freshness.active);
    if (isAsked && !freshness.admits(source, `${topic} ${subject.id} ${emm} ${kind}`)) return false;
    if (topic !== 'status')
      freshness.latest.note(
        subject.id,
        pieceOf(topic, emm, kind),
        this.emitter.message,
        source === 'snapshot' ? this.message : null,
      );
    return true;
  }

  isOvertaken(topic: Topic, subject: Subject, emm: number, kind: number): boolean {
    if (this.source !== 'late' || this.parts === null) return false;
    return this.parts.freshness.latest.hasOvertaken(subject.id, pieceOf(topic, emm, kind), this.message);
  }

  expectLate(): void {
    this.parts?.freshness.latest.expectLate();
  }

  relay(body: Omit<FeedBody, 'state'>): void {
    this.parts?.health.relay(body, this.emitter);
  }

  report(body: Omit<FeedBody, 'state'>): void {
    this.parts?.health.report(body);
  }

  doubtTrades(detail: string): void {
    this.report({ action: 'TRADE_RETRANSMISSION_END', tradesInDoubt: true, untilTime: this.emitter.now, detail });
  }

  unknownCode(field: string, code: number | string): void {
    this.parts?.health.unknownCode(field, code);
  }
}

/** One small integer. A kind has 16 bits at most. */
function pieceOf(topic: Topic, emm: number, kind: number): number {
  return (WRITERS[topic].number << 24) | (emm << 16) | kind;
}
