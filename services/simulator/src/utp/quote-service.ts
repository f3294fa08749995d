import { encodeMessage, Quotes } from '@tickbridge/utp-md';
import type { Clock } from '../clock';
import type { Listing } from '../market/listing';
import { type Level, SIDES } from '../market/order-book';
import { statementOf } from '../truth/truth';
import type { ServiceStream } from './service-stream';
import { scaled, stampsOf } from './wire-values';

const SLOTS = 10;
const MARKET_PRICE = 0xffff_fffe;

/** The bid and the ask of each slot. */
type Slots = Level[][];

const same = (a: Level, b: Level): boolean => a.price === b.price && a.quantity === b.quantity && a.orders === b.orders;

function slotsOf({ book }: Listing): Slots {
  return Array.from({ length: SLOTS }, (_, slot) =>
    SIDES.map((side) => {
      const queue = book.queues(side).at(slot);
      return { side, price: queue?.price ?? null, quantity: queue?.quantity ?? 0n, orders: queue?.orders.length ?? 0 };
    }),
  );
}

/** What the quote service says of its listings: the ten best limits. */
export class QuoteService {
  private readonly sent = new Map<Listing, Slots>();

  constructor(
    readonly stream: ServiceStream,
    readonly listings: readonly Listing[],
    private readonly clock: Clock,
  ) {}

  startDay(): void {
    this.sent.clear();
  }

  /** Resends each slot that differs, or all ten. */
  publish(listing: Listing, time: bigint, all = false): void {
    const [old, slots] = [all ? undefined : this.sent.get(listing), slotsOf(listing)];
    const changed = [...slots.keys()].filter(
      (slot) => !old || slots[slot].some((level, side) => !same(level, old[slot][side])),
    );
    if (changed.length === 0) return;
    this.sent.set(listing, slots);
    const [had, has] = [old ?? [], slots].map((each) => each.flat().filter(({ quantity }) => quantity > 0n));
    const gone = had.filter((level) => !has.some(({ side, price }) => side === level.side && price === level.price));
    const levels = [
      ...gone.map((level) => ({ ...level, quantity: 0n, orders: 0 })),
      ...has.filter((level) => !had.some((other) => other.side === level.side && same(other, level))),
    ];
    this.stream.add({
      messages: changed.map((slot) => message(listing, slot, slots[slot], time)),
      statement: {
        ...statementOf(listing.instrument, 1),
        clear: !old,
        retransmission: !old,
        levels,
        bbo: changed[0] === 0 ? slots[0] : [],
      },
    });
    // Two changes that undo each other within a packet would be no change at all.
    this.stream.flush();
  }

  retransmit(): void {
    for (const listing of this.listings) this.publish(listing, this.clock.stamp(), true);
  }

  /** Empty slots are left out. */
  *image(): Generator<Buffer> {
    const time = this.clock.stamp();
    for (const [listing, slots] of this.sent) {
      for (const [slot, sides] of slots.entries())
        if (sides.some(({ quantity }) => quantity > 0n)) yield message(listing, slot, sides, time);
    }
  }
}

function message({ instrument }: Listing, slot: number, [bid, ask]: Level[], time: bigint): Buffer {
  const { prices, scale } = scaled(instrument, bid.price, ask.price);
  const [marketBid, marketAsk] = [bid, ask].map(({ price, quantity }) => price === null && quantity > 0n);
  return encodeMessage(Quotes, {
    ...{ symbolIndex: instrument.symbol, ...stampsOf(time), quoteNumber: slot + 1, priceScaleCode: scale },
    bidPrice: marketBid ? MARKET_PRICE : prices[0],
    askPrice: marketAsk ? MARKET_PRICE : prices[1],
    typeOfBidPrice: Number(marketBid),
    typeOfAskPrice: Number(marketAsk),
    bidSize: Number(bid.quantity),
    askSize: Number(ask.quantity),
    numberBidOrders: Math.min(bid.orders, 0xffff),
    numberAskOrders: Math.min(ask.orders, 0xffff),
  });
}
