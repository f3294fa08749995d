import { Level, type LevelBook } from '@tickbridge/book';
import { Int64, JsonTranscoder, type Literal, literalOf, type Topic, WRITERS } from '@tickbridge/events';
import type { FoldedBook } from './book-table';
import type { Placed } from './origin';

/** Enough for all of a book's fields but its id and levels, and for any one level. */
const ROOM = 512;
const NULL = literalOf('null');
const ID = literalOf('{"instrumentId":');
const EMM = literalOf(',"emm":');
const [STALE, LIVE] = ['STALE', 'LIVE'].map((state) => literalOf(`,"state":"${state}"`));
const [OPEN, CLOSED] = [false, true].map((closed) => literalOf(`,"closed":${closed},"priceDecimals":`));
const QUANTITY_DECIMALS = literalOf(',"quantityDecimals":');
const DAY = literalOf(',"tradingDay":');
const CHANNEL = literalOf(',"channel":');
const EPOCH = literalOf(',"epoch":');
const SEQUENCE = literalOf(',"marketSequence":');
const TIME = literalOf(',"eventTime":');
const SIDES = [',"bids":[', '],"asks":['].map(literalOf);
const END_OF_SIDES = literalOf(']');
const [FIRST_PRICE, NEXT_PRICE] = ['{"price":', ',{"price":'].map(literalOf);
const QUANTITY = literalOf(',"quantity":');
const ORDERS = literalOf(',"orders":');
const END = literalOf('}');
const NO_POSITION = literalOf(',"position":null');
const OFFSET = literalOf(',"offset":');
const TWO_32 = 2 ** 32;

/** Writes Redis's values as the contract has them. Each holds until the next `take`. */
export class ValueWriter extends JsonTranscoder {
  private readonly level = new Level();
  private readonly number = new Int64();
  private readonly positions = new Map<Topic, Literal>();

  constructor(private readonly prefix: string) {
    super();
  }

  /** A book, cut to `depth` levels a side. */
  book(book: FoldedBook, closed: boolean, depth = Infinity): Buffer {
    const { levels } = book;
    const start = this.at;
    this.reserve(ROOM);
    this.literal(ID);
    this.json(JSON.stringify(book.id), ROOM);
    this.intAfter(EMM, book.emm);
    this.literal(levels.trusted ? LIVE : STALE);
    this.intAfter(closed ? CLOSED : OPEN, levels.priceDecimals);
    this.intAfter(QUANTITY_DECIMALS, levels.quantityDecimals);
    this.literal(DAY);
    this.date(book.tradingDay);
    this.intAfter(CHANNEL, book.channel);
    this.intAfter(EPOCH, book.epoch);
    this.longAfter(SEQUENCE, book.sequenceHigh, book.sequenceLow);
    this.longAfter(TIME, book.timeHigh, book.timeLow);
    this.side(levels, 0, depth);
    this.side(levels, 1, depth);
    this.literal(END_OF_SIDES);
    return this.end(start, book, 'depth');
  }

  /** An event, with its position. */
  held(held: Placed & { bytes: Buffer; start: number }, topic: Topic): Buffer {
    const start = this.at;
    this.add(WRITERS[topic].number, held.bytes, held.start);
    this.at -= '}\n'.length;
    return this.end(start, held, topic);
  }

  private side(levels: LevelBook, side: 0 | 1, depth: number): void {
    const { level } = this;
    this.literal(SIDES[side]);
    for (let rank = 0, count = Math.min(levels.count(side), depth); rank < count; rank++) {
      levels.read(side, rank, level);
      this.reserve(ROOM);
      this.longAfter(rank === 0 ? FIRST_PRICE : NEXT_PRICE, level.priceHigh, level.priceLow);
      this.longAfter(QUANTITY, level.quantityHigh, level.quantityLow);
      this.intAfter(ORDERS, level.orders < 0 ? null : level.orders);
      this.literal(END);
    }
  }

  private end(start: number, { partition, offset }: Placed, topic: Topic): Buffer {
    let position = this.positions.get(topic);
    if (position === undefined) {
      position = literalOf(`,"position":{"topic":${JSON.stringify(`${this.prefix}.${topic}`)},"partition":`);
      this.positions.set(topic, position);
    }
    this.reserve(ROOM + position.length);
    if (offset < 0) this.literal(NO_POSITION);
    else {
      this.intAfter(position, partition);
      this.longAfter(OFFSET, Math.floor(offset / TWO_32), offset | 0);
      this.literal(END);
    }
    this.literal(END);
    return this.bytes.subarray(start, this.at);
  }

  private intAfter(key: Literal, value: number | null): void {
    this.literal(key);
    if (value === null) this.literal(NULL);
    else this.int(value);
  }

  private longAfter(key: Literal, high: number, low: number): void {
    this.literal(key);
    if (this.number.set(high, low).isNull) this.literal(NULL);
    else this.long(high, low);
  }
}
