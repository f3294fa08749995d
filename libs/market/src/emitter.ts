import { Envelope, type EventLog, type Int64, type TopicWriter, TOPICS, WRITERS } from '@tickbridge/events';
import { Instrument } from './instrument';
import type { Subject } from './subject';

/**
 * The topics of a channel's `publish` list as a bit for each; all of them where there is no list. A channel that
 * publishes anything also gives its health, without which its books would count as STALE.
 */
export function topicMask(publish?: readonly string[]): number {
  const listed = (topic: string): boolean =>
    publish === undefined || publish.includes(topic) || (topic === 'feed' && publish.length > 0);
  return TOPICS.reduce((mask, { topic, number }) => (listed(topic) ? mask | (1 << number) : mask), 0);
}

const STATUS = WRITERS.status.number;
const STATE_TOPICS = TOPICS.reduce((mask, { nature, number }) => (nature === 'state' ? mask | (1 << number) : mask), 0);

/** Gives one channel's events their envelope, and appends them to the log. */
export class Emitter {
  /** The message in hand, or the latest one. The protocol fills it. */
  readonly message = new Envelope();
  private readonly own = new Envelope();
  private readonly news = new Envelope();
  private readonly counts = new Int32Array(TOPICS.length);
  /** A bit for each topic whose count is of the present sequence. */
  private counted = 0;
  private muted = 0;

  constructor(
    readonly log: EventLog,
    channel: number,
    private topics: number,
    /** The handler's clock, which its owner moves. */
    readonly now: Int64,
  ) {
    this.message.channel = channel;
  }

  feeds(writer: { number: number }): boolean {
    return (this.topics & (1 << writer.number)) !== 0;
  }

  /** For good. */
  feedNothing(): void {
    this.topics = 0;
  }

  /** While another process has published later state than ours, ours is kept but not published. */
  muteState(muted: boolean): void {
    this.muted = muted ? STATE_TOPICS : 0;
  }

  beginMessage(packet: number, place: number): void {
    this.message.setSequence(packet, place);
    this.counted = 0;
  }

  /** The envelope for an event of the handler's own, which takes the channel's latest sequence. The next call reuses it. */
  handlerEnvelope(marketSequence: Int64, eventTime: Int64, rebroadcast = false): Envelope {
    const own = this.asOfNow(this.own);
    own.marketSequence.copy(marketSequence);
    if (!eventTime.isNull) own.eventTime.copy(eventTime);
    own.rebroadcast = rebroadcast;
    return own;
  }

  /** The same for news of the channel, which may break in the middle of a run of the handler's other events. */
  newsEnvelope(): Envelope {
    return this.asOfNow(this.news);
  }

  /** `topics` overrides the channel's `publish` list. */
  emit<Body>(
    writer: TopicWriter<Body>,
    envelope: Envelope,
    subject: Subject,
    emm: number,
    body: Body,
    topics = this.topics,
  ): void {
    const { number } = writer;
    const bit = 1 << number;
    const instrument = subject instanceof Instrument ? subject : null;
    if (instrument !== null && number !== STATUS) instrument.usedDay = envelope.tradingDay;
    if ((topics & ~this.muted & bit) === 0) return;
    envelope.index = (this.counted & bit) === 0 ? 0 : this.counts[number];
    this.counts[number] = envelope.index + 1;
    this.counted |= bit;
    envelope.instrumentId = subject.id;
    envelope.priceDecimals = subject.priceDecimals;
    envelope.quantityDecimals = subject.quantityDecimals;
    envelope.emm = emm;
    this.log.append(writer, envelope, body, instrument);
  }

  private asOfNow(envelope: Envelope): Envelope {
    const { message } = this;
    envelope.origin = 'HANDLER';
    envelope.channel = message.channel;
    envelope.tradingDay = message.tradingDay;
    envelope.epoch = message.epoch;
    envelope.sequence.copy(message.sequence);
    envelope.sendTime.copy(message.sendTime);
    envelope.receiveTime.copy(this.now);
    envelope.eventTime.copy(this.now);
    return envelope;
  }
}
