import { type EventLog, Int64, WRITERS } from '@tickbridge/events';
import { CENTRAL_ORDER_BOOK, RowEmitter, subjectOf } from './row-emitter';

/** The books in which a day's file leaves orders. */
export interface RestingBooks {
  readonly day: number;
  /** That of the file's last row. */
  readonly sequence: number;
  readonly books: [id: string, book: 'MAIN' | 'RFC', priceDecimals: number, quantityDecimals: number][];
}

/** Day orders lapse without a row, so no book is trusted from the end of its day until the next day's file starts it. */
export function lapse(log: EventLog, { day, sequence, books }: RestingBooks): void {
  const emitter = new RowEmitter(log, day);
  const { eventTime } = emitter.beginRow(sequence, null, emitter.endOfDay);
  const envelope = emitter.handlerEnvelope(new Int64(), eventTime);
  for (const [id, book, priceDecimals, quantityDecimals] of books) {
    const subject = subjectOf(id, priceDecimals, quantityDecimals);
    emitter.emit(WRITERS.depth, envelope, subject, CENTRAL_ORDER_BOOK, { book, action: 'STALE', reason: 'NEW_DAY' });
    if (book === 'MAIN')
      emitter.emit(WRITERS.orders, envelope, subject, CENTRAL_ORDER_BOOK, { action: 'STALE', last: true });
  }
}
