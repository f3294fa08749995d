import { Envelope, type EventLog, type Int64, type TopicWriter, TOPICS } from '@tickbridge/events';
import type { Subject } from './subject';

/** The topics of a channel's `publish` list as a bit for each; all of them where there is no list. */
export function topicMask(publish?: readonly string[]): number {
  return TOPICS.reduce(
    (mask, { topic, number }) => (publish === undefined || publish.includes(topic) ? mask | (1 << number) : mask),
    0,
  );
}

/** Gives one channel's events their envelope, and appends them to the log. */
export class Emitter {
  /** The message in hand, or the latest one. The protocol fills it. */
  readonly message = new Envelope();
  private readonly own = new Envelope();
  private readonly counts = new Int32Array(TOPICS.length);
  /** A bit for each topic whose count is of the present sequence. */
  private counted = 0;

  constructor(
    readonly log: EventLog,
    channel: number,
    private readonly topics: number,
    /** The handler's clock, which its owner moves. */
    readonly now: Int64,
  ) {
    this.message.channel = this.own.channel = channel;
    this.own.origin = 'HANDLER';
  }

  feeds(writer: { number: number }): boolean {
    return (this.topics & (1 << writer.number)) !== 0;
  }

  beginMessage(packet: number, place: number): void {
    this.message.setSequence(packet, place);
    this.counted = 0;
  }

  /** The envelope for an event of the handler's own, which takes the channel's latest sequence. */
  handlerEnvelope(marketSequence: Int64, eventTime: Int64, rebroadcast = false): Envelope {
    const { own, message } = this;
    own.tradingDay = message.tradingDay;
    own.epoch = message.epoch;
    own.sequence.copy(message.sequence);
    own.sendTime.copy(message.sendTime);
    own.receiveTime.copy(this.now);
    own.marketSequence.copy(marketSequence);
    own.eventTime.copy(eventTime.isNull ? this.now : eventTime);
    own.rebroadcast = rebroadcast;
    return own;
  }

  emit<Body>(writer: TopicWriter<Body>, envelope: Envelope, subject: Subject, emm: number, body: Body): void {
    const { number } = writer;
    const bit = 1 << number;
    if ((this.topics & bit) === 0) return;
    envelope.index = (this.counted & bit) === 0 ? 0 : this.counts[number];
    this.counts[number] = envelope.index + 1;
    this.counted |= bit;
    envelope.instrumentId = subject.id;
    envelope.priceDecimals = subject.priceDecimals;
    envelope.quantityDecimals = subject.quantityDecimals;
    envelope.emm = emm;
    this.log.append(writer, envelope, body);
  }
}
