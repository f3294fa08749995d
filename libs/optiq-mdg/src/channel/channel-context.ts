import { type Bodies, type Envelope, Int64, type StatusBody, type Topic, WRITERS } from '@tickbridge/events';
import type { IntMap } from '@tickbridge/feed';
import {
  type ChannelBooks,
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
  tradeRetransmission: MessageContext['tradeRetransmission'];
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
    private readonly message: Envelope,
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

  instrument(symbolIndex: number): Subject {
    return this.known.get(symbolIndex | 0) ?? instrumentOf(this.market, symbolIndex);
  }

  feeds(topic: Topic): boolean {
    return this.emitter.feeds(WRITERS[topic]);
  }

  setScale(symbolIndex: number, scale: Scale): void {
    this.market.setScale(instrumentOf(this.market, symbolIndex), scale);
  }

  publish<T extends Topic>(topic: T, subject: Subject, emm: number, body: Bodies[T], eventTime?: bigint | null): void {
    const { emitter, message, parts } = this;
    const writer = WRITERS[topic];
    if (!emitter.feeds(writer)) return;
    const time = this.eventTime.setBigInt(eventTime ?? null);
    if (time.high < 0) time.copy(message.sendTime.isNull ? emitter.now : message.sendTime);
    const envelope = this.source === 'snapshot' ? emitter.handlerEnvelope(message.marketSequence, time, true) : message;
    envelope.eventTime.copy(time);
    emitter.emit(writer, envelope, subject, emm, body);
    if (topic === 'status' && parts !== null)
      this.market.keepStatus(parts.books, envelope, subject.id, emm, body as StatusBody);
  }

  isNews(topic: Topic, subject: Subject, emm: number, kind: number): boolean {
    if (this.source === 'late') return false;
    const freshness = this.parts?.freshness;
    if (freshness === undefined || (this.source !== 'snapshot' && !freshness.active)) return true;
    return freshness.admits(this.source, `${topic} ${subject.id} ${emm} ${kind}`);
  }

  tradeRetransmission(...window: Parameters<MessageContext['tradeRetransmission']>): void {
    this.parts?.tradeRetransmission(...window);
  }
}
