import { type Envelope, type EventLog, Int64, type TopicWriter } from '@tickbridge/events';
import { Emitter, type Subject, topicMask } from '@tickbridge/market';
import { type Moment, NANOS_PER_DAY, NANOS_PER_SECOND, SECONDS_PER_DAY } from '../text/times';

/** No file states a scale. One scale for every topic lets a consumer compare a trade with a level as they are. */
export const USUAL_PRICE_DECIMALS = 8;
export const CENTRAL_ORDER_BOOK = 1;
/** Each time that a day is replaced, its rows' `sequence` is this much higher. */
const SEQUENCES_PER_REVISION = 1e10;

export function subjectOf(id: string, priceDecimals: number, quantityDecimals: number): Subject {
  return { id, priceDecimals, quantityDecimals, priceNotation: null };
}

export function setMoment(into: Int64, { day, nanos }: Moment): Int64 {
  const seconds = Math.floor(nanos / NANOS_PER_SECOND);
  return into.setTime(day * SECONDS_PER_DAY + seconds, nanos - seconds * NANOS_PER_SECOND);
}

/** Gives one day's rows their envelope: channel and epoch 0, the row as `sequence`, and no send or receive time. */
export class RowEmitter extends Emitter {
  /** While an earlier run's rows are read again, to rebuild its books and to check that they are the same. */
  silent = false;
  private row = 0;

  constructor(
    log: EventLog,
    readonly day: number,
    readonly source = '',
    private readonly revision = 0,
  ) {
    super(log, 0, topicMask(), new Int64());
  }

  get endOfDay(): Moment {
    return { day: this.day, nanos: NANOS_PER_DAY - 1 };
  }

  sequenceOf(row: number): number {
    return this.revision * SEQUENCES_PER_REVISION + row;
  }

  /** A row with no time has midnight UTC of the file's day. */
  beginRow(row: number, marketSequence: bigint | null = null, time: Moment = { day: this.day, nanos: 0 }): Envelope {
    const { message } = this;
    const sequence = this.sequenceOf(row);
    if (row !== this.row) this.beginMessage(Math.floor(sequence / 0x1_0000), sequence & 0xffff);
    this.row = row;
    message.tradingDay = this.day;
    message.marketSequence.setBigInt(marketSequence);
    setMoment(message.eventTime, time);
    return message;
  }

  /** For an event whose `index` is not the next of its row. */
  emitAt<Body>(index: number, writer: TopicWriter<Body>, subject: Subject, emm: number, body: Body): void {
    const { message } = this;
    message.index = index;
    message.instrumentId = subject.id;
    message.priceDecimals = subject.priceDecimals;
    message.quantityDecimals = subject.quantityDecimals;
    message.emm = emm;
    if (!this.silent) this.log.append(writer, message, body);
  }

  override emit<Body>(writer: TopicWriter<Body>, envelope: Envelope, subject: Subject, emm: number, body: Body): void {
    if (!this.silent) super.emit(writer, envelope, subject, emm, body);
  }
}
