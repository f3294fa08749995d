import { type Bodies, type Envelope, type StatusBody, type Topic, WRITERS } from '@tickbridge/events';
import { type ChannelBooks, channelSubject, type Emitter, type Market, type Subject } from '@tickbridge/market';
import { EMM, instrumentOf } from '../instruments';
import type { FieldsOf } from '../wire/codec';
import type { Layout } from '../wire/layout';
import type { Reading } from './reading';

/** Turns one type of message into events. `subject` is its instrument, or its service where it names none. */
export type Mapper<L extends Layout> = (reading: Reading<FieldsOf<L>>, subject: Subject, out: Outlet) => void;

/** The way from a mapper to the log, for the messages of one source. */
export class Outlet {
  readonly service: Subject;

  constructor(
    readonly market: Market,
    readonly books: ChannelBooks,
    readonly emitter: Emitter,
    /** The envelope for the next event. */
    private readonly envelope: () => Envelope,
  ) {
    this.service = channelSubject(books.id);
  }

  get tradingDay(): number {
    return this.emitter.message.tradingDay;
  }

  /** Tells the message in hand from every other, on every replica. */
  get place(): string {
    const { channel, epoch, packet, sequence } = this.emitter.message;
    return `${channel}-${epoch}-${packet}-${sequence.low & 0xffff}`;
  }

  instrument(symbolIndex: number): Subject {
    return instrumentOf(this.market, symbolIndex);
  }

  publish<T extends Topic>(topic: T, subject: Subject, body: Bodies[T]): void {
    const writer = WRITERS[topic];
    if (!this.emitter.feeds(writer)) return;
    const envelope = this.envelope();
    this.emitter.emit(writer, envelope, subject, EMM, body);
    if (topic === 'status' && subject !== this.service)
      this.market.keepStatus(this.books, envelope, subject.id, EMM, body as StatusBody);
  }

  /** For what follows from this service's state, on news from another. */
  unprompted(): Outlet {
    return new Outlet(this.market, this.books, this.books.emitter, () => this.books.emitter.newsEnvelope());
  }
}
