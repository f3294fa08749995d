import {
  BatchCursor,
  decodeEvent,
  Envelope,
  EventLog,
  type Events,
  parseDay,
  type Topic,
  TOPIC_NAMES,
  WRITERS,
} from '@tickbridge/events';
import { InstrumentRecord, type Scale, type Subject } from '@tickbridge/market';
import { decodeMessage, encodeMessage, type PartialFields } from '../../wire/codec';
import type { MdgMessages } from '../../wire/generated/messages';
import type { MessageContext } from '../message-context';
import { MessageMapper } from '../message-mapper';
import { unscaled } from '../subjects';
import type { UpdateEntry } from '../update-mapper';

export const TODAY = parseDay('2026-06-04');
export const SEND_TIME = 1_780_560_000_000_000_000n;

export interface Arrival {
  source?: MessageContext['source'];
  channel?: number;
  day?: number;
  /** What `isNews` answers; as a channel does, false for a late message. */
  news?: boolean;
  /** The topics that config lets the channel feed; all by default. */
  publish?: Topic[];
}

/** A mapper between the real wire codec and the real Avro writers, whose output avsc reads back. */
export class Bench {
  readonly mapper = new MessageMapper();
  readonly all: { topic: Topic; event: Events[Topic] }[] = [];
  readonly relayed: Parameters<MessageContext['relay']>[0][] = [];
  readonly unknown: string[] = [];
  readonly asked: string[] = [];
  private readonly subjects = new Map<number, Subject & Scale>();
  private readonly log = new EventLog((batch) => {
    for (const cursor = new BatchCursor(batch); cursor.next();) {
      const topic = TOPIC_NAMES[cursor.topic];
      this.all.push({ topic, event: decodeEvent(topic, cursor.value()) });
    }
  }, 1024);

  send<Name extends keyof MdgMessages>(
    name: Name,
    fields: PartialFields<MdgMessages[Name]>,
    arrival: Arrival = {},
  ): this {
    const message = decodeMessage(encodeMessage(name, fields), 0);
    if (message === null) throw new Error(`${name} did not decode`);
    this.mapper.map(message, this.context(arrival));
    return this;
  }

  update(entry: Partial<UpdateEntry>, arrival: Arrival = {}, emm = 1): this {
    const whole = { updateType: 0, symbolIndex: 1, numberOfOrders: null, price: null, quantity: null, ...entry };
    this.mapper.updates.map(whole, emm, SEND_TIME, this.context(arrival));
    return this;
  }

  /** As if read back from the topic. */
  learn(event: Events['instruments']): void {
    this.mapper.learnInstrument(InstrumentRecord.of(event), this.context(), () => true);
  }

  events<T extends Topic>(topic: T): Events[T][] {
    return this.all.filter((row) => row.topic === topic).map((row) => row.event as Events[T]);
  }

  /** The topic's events since the last call. */
  take<T extends Topic>(topic: T): Events[T][] {
    const events = this.events(topic);
    this.all.splice(0, Infinity, ...this.all.filter((row) => row.topic !== topic));
    return events;
  }

  subject(symbolIndex: number): Subject & Scale {
    const subject = this.subjects.get(symbolIndex) ?? { ...unscaled(`optiq:${symbolIndex}`) };
    this.subjects.set(symbolIndex, subject);
    return subject;
  }

  context(arrival: Arrival = {}): MessageContext {
    const {
      source = 'realtime',
      channel = 10_001,
      day = TODAY,
      news = source !== 'late',
      publish = TOPIC_NAMES,
    } = arrival;
    const append: MessageContext['publish'] = (
      topic,
      { id, priceDecimals, quantityDecimals },
      emm,
      body,
      eventTime,
    ) => {
      if (!publish.includes(topic)) return null;
      const envelope = Object.assign(new Envelope(), {
        instrumentId: id,
        emm,
        channel,
        tradingDay: day,
        priceDecimals,
        quantityDecimals,
      });
      // Unlike a channel's, this refuses a time that does not fit.
      if (eventTime != null && BigInt.asIntN(64, eventTime) !== eventTime)
        throw new RangeError(`${eventTime} would wrap`);
      envelope.eventTime.setBigInt(eventTime ?? SEND_TIME);
      this.log.append(WRITERS[topic], envelope, body);
      this.log.flush();
      return envelope;
    };
    return {
      source,
      channel,
      tradingDay: day,
      channelSubject: unscaled(`channel:${channel}`),
      instrument: (symbolIndex) => this.subject(symbolIndex),
      setScale: (symbolIndex, scale) => void Object.assign(this.subject(symbolIndex), scale),
      feeds: (topic) => publish.includes(topic),
      isNews: (topic, subject, emm, kind) => {
        this.asked.push(`${topic} ${subject.id} ${emm} ${kind}`);
        return news;
      },
      isOvertaken: () => source === 'late' && !news,
      message: Object.assign(new Envelope(), { channel, tradingDay: day }),
      epoch: null,
      expectLate: () => undefined,
      relay: (body) => void this.relayed.push(body),
      report: () => undefined,
      doubtTrades: () => undefined,
      unknownCode: (field, code) => void this.unknown.push(`${field} ${code}`),
      publish: append,
      conclude: append,
    };
  }
}
