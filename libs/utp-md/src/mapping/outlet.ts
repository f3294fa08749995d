import {
  type Bodies,
  type Envelope,
  type IndexBody,
  type PriceBody,
  type StatisticsFigureBody,
  type StatusBody,
  type TimetableBody,
  type Topic,
  type TradeReportBody,
  WRITERS,
} from '@tickbridge/events';
import {
  type ChannelBooks,
  channelSubject,
  type DayMemory,
  type Emitter,
  type LatestValues,
  type Market,
  type Subject,
} from '@tickbridge/market';
import { EMM, instrumentOf } from '../instruments';
import type { FieldsOf } from '../wire/codec';
import type { Layout } from '../wire/layout';
import type { Reading } from './reading';

/** Turns one type of message into events. `subject` is its instrument, or its service where it names none. */
export type Mapper<L extends Layout> = (reading: Reading<FieldsOf<L>>, subject: Subject, out: Outlet) => void;

/** What the outlets of one service share. */
export interface Destination {
  readonly market: Market;
  readonly books: ChannelBooks;
  readonly latest: LatestValues;
  /** The ids of the reports that have been published. */
  readonly reports: DayMemory<true>;
}

/** The way from a mapper to the log, for the messages of one source. Nothing goes back in time through it, or twice. */
export class Outlet {
  readonly service: Subject;

  constructor(
    private readonly to: Destination,
    /** `news` follows from this service's state, on word from another. */
    private readonly source: 'live' | 'late' | 'refresh' | 'news',
    /** Holds the message in hand. Only that of real time is the books' own, whose sequence never goes back. */
    readonly emitter: Emitter,
  ) {
    this.service = channelSubject(to.books.id);
  }

  get tradingDay(): number {
    return this.emitter.message.tradingDay;
  }

  instrument(symbolIndex: number): Subject {
    return instrumentOf(this.to.market, symbolIndex);
  }

  /** Whether the message in hand is the latest word on a piece of state. If so, it is noted as that. */
  admits(piece: string): boolean {
    const { latest, books } = this.to;
    const { tradingDay, epoch, marketSequence } = this.emitter.message;
    // Late packets may be hours old, so how long values are kept goes by our own clock.
    const place = { tradingDay, epoch, marketSequence, sendTime: this.emitter.now };
    if (this.source !== 'live' && (tradingDay !== books.tradingDay || latest.hasOvertaken(piece, 0, place)))
      return false;
    latest.note(piece, 0, place, null);
    return true;
  }

  publish<T extends Topic>(topic: T, subject: Subject, whole: Bodies[T]): void {
    const writer = WRITERS[topic];
    const body = this.emitter.feeds(writer) ? (this.newsIn(topic, subject, whole) as Bodies[T] | null) : null;
    if (body === null) return;
    const { market, books } = this.to;
    const isOwn = this.source === 'live' || (this.source === 'late' && !RESTATED_WHEN_LATE.includes(topic));
    const envelope = isOwn ? this.emitter.message : this.restating();
    (isOwn ? this.emitter : books.emitter).emit(writer, envelope, subject, EMM, body);
    if (topic === 'status' && subject.id !== this.service.id)
      market.keepStatus(books, envelope, subject, EMM, body as StatusBody);
  }

  unprompted(): Outlet {
    return new Outlet(this.to, 'news', this.to.books.emitter);
  }

  private restating(): Envelope {
    const { emitter } = this.to.books;
    const { marketSequence, eventTime, epoch } = this.emitter.message;
    // A number from before a reset would sort after everything since.
    if (this.source === 'news' || epoch !== emitter.message.epoch) return emitter.newsEnvelope();
    return emitter.handlerEnvelope(marketSequence, eventTime, this.source === 'refresh');
  }

  /** The part of a body that is neither outdated nor a repeat, if any is. */
  private newsIn(topic: Topic, { id }: Subject, body: Bodies[Topic]): Bodies[Topic] | null {
    const ifLatest = (...piece: unknown[]): typeof body | null =>
      this.admits(`${id} ${topic} ${piece.join()}`) ? body : null;
    switch (topic) {
      case 'trade-reports': {
        const reportId = (body as TradeReportBody).reportId as string;
        if (this.to.reports.get(reportId)) return null;
        this.to.reports.set(this.tradingDay, reportId, true);
        return body;
      }
      case 'statistics': {
        const all = (body as { figures: StatisticsFigureBody[] }).figures;
        const figures = all.filter(({ statistic, day }) => ifLatest(statistic, day));
        return figures.length === all.length ? body : figures.length > 0 ? { ...body, figures } : null;
      }
      case 'prices': {
        const { priceType, priceTypeCode, currency } = body as PriceBody;
        return ifLatest(priceType, priceType === 'OTHER' ? priceTypeCode : currency, extraOf(body, 'typeOfRate'));
      }
      case 'indices': {
        const { kind, levelRole, levelType } = body as IndexBody;
        return ifLatest(kind, levelRole, levelType, extraOf(body, 'instrumentIdOfComponent'));
      }
      case 'timetables':
        return ifLatest((body as TimetableBody).tradingGroup, extraOf(body, 'sessionType'));
      default:
        // A status or a definition is kept as well as published, so its mapper has asked already.
        return body;
    }
  }
}

/** Another replica may have published the packet, so its state goes out as the handler's own. */
const RESTATED_WHEN_LATE: readonly Topic[] = ['status', 'prices', 'statistics', 'indices', 'timetables'];

function extraOf(body: object, name: string): string | undefined {
  return (body as { extras?: { name: string; value: string }[] }).extras?.find((extra) => extra.name === name)?.value;
}
