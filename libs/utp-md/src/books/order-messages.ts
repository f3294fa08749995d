import { ASK, BID, Level, type Side } from '@tickbridge/book';
import { type Envelope, Int64 } from '@tickbridge/events';
import { type BookEditor, type ChannelBooks, type Listing, MAIN, RIGHTS } from '@tickbridge/market';
import { EMM } from '../instruments';
import { OrderUpdate, RetransmissionDelimiter } from '../wire/layouts';
import type { Packet } from '../wire/packet';
import { setPrice } from '../wire/prices';
import { midnightOfDigits, millisOfDigits, setMillis, sourceMillisOf } from '../wire/times';
import { compareQueues, isKnownType, isMarketType, restingIn, RestingOrder } from './resting-order';

const AT = OrderUpdate.at;
const [ADD, MODIFY, DELETE, DELETE_THROUGH, FLUSH, RETRANSMIT, BUY, SELL] = [...'AMDPFYBS'].map((code) =>
  code.charCodeAt(0),
);
const LAST_DATE = 99_991_231;
const STAMPED_BYTES = OrderUpdate.through('orderPriorityMicroSecs');
const DATED_BYTES = OrderUpdate.through('orderDate');

export type UnknownCodeListener = (field: string, code: string) => void;

/** Applies order updates, and the brackets within which books are retransmitted. */
export class OrderMessages {
  /** The latest packet that held part of a retransmission: a refresh from before it may be half built. */
  lastRetransmitted = 0;
  /** How many brackets each instance of a trading engine has open. */
  private readonly open = new Map<string, number>();
  /** The listings that have been emptied inside the present bracket. */
  private readonly rebuilt = new Set<Listing>();
  private readonly books: ChannelBooks;
  private readonly message: Envelope;
  private readonly id = new Int64();
  private readonly price = new Int64();
  private readonly level = new Level();
  /** Whether `AggregatedVolume` is filled in. */
  private givesTotals = false;
  private date = 0;
  private midnight = 0;

  constructor(
    private readonly editor: BookEditor,
    private readonly onUnknownCode: UnknownCodeListener,
  ) {
    this.books = editor.books;
    this.message = editor.books.emitter.message;
  }

  get inBracket(): boolean {
    return this.open.size > 0;
  }

  /** Packets were lost, so the bracket's end will prove nothing. */
  forgetBracket(): void {
    this.open.clear();
    this.rebuilt.clear();
  }

  /** Returns the edge that the message marks, with the engine that sent it. */
  delimit(packet: Packet, at: number): { edge: string | null; engine: string } {
    const fields = RetransmissionDelimiter.decode(packet.bytes, at, packet.after(at));
    const { retransmissionIndicator: edge } = fields;
    const engine = `${fields.tradingEngineId}/${fields.instanceId}`;
    if (edge !== 'B' && edge !== 'E') this.onUnknownCode('retransmissionIndicator', edge ?? '');
    const count = (this.open.get(engine) ?? 0) + (edge === 'B' ? 1 : edge === 'E' ? -1 : 0);
    if (count > 0) this.open.set(engine, count);
    else this.open.delete(engine);
    this.lastRetransmitted = packet.sequence;
    setMillis(this.message.eventTime, sourceMillisOf(fields.sourceTime ?? 0, packet.sendMillis));
    if (!this.inBracket) {
      this.message.rebroadcast = true;
      // A book that has been cleared is whole now, even if the bracket's start was lost.
      for (const listing of edge === 'E' ? this.books.retransmissions.open : []) {
        this.editor.endRetransmission(listing);
        this.editor.endMessage();
      }
      this.rebuilt.clear();
    }
    return { edge, engine };
  }

  /** `refreshed`: the message is a refresh's, and builds a draft. */
  apply(packet: Packet, at: number, refreshed: boolean): void {
    const { view } = packet;
    const { message, editor } = this;
    const listing = this.books.listing(view.getInt32(at + AT.symbolIndex), EMM);
    const action = view.getUint8(at + AT.actionType);
    const millis = sourceMillisOf(view.getUint32(at + AT.sourceTime), packet.sendMillis);
    const micros = view.getUint16(at + AT.sourceTimeMicroSecs);
    setMillis(message.eventTime, millis, micros);
    if (listing.preferred === 0 || listing.main?.orders === null) this.giveByOrder(listing);
    const resent = action === RETRANSMIT && !refreshed;
    if (resent) this.lastRetransmitted = packet.sequence;
    if (resent && this.inBracket && !this.rebuilt.has(listing)) this.clear(listing);
    if (resent && !this.inBracket) this.doubtUncleared(listing);
    // A book stays half built until the bracket ends, whatever else is said of it meanwhile.
    message.rebroadcast = resent || (this.rebuilt.size > 0 && this.rebuilt.has(listing));

    const fault =
      action === FLUSH
        ? this.flush(listing, view.getUint8(at + AT.side))
        : this.change(listing, packet, at, millis * 1000 + micros, refreshed || message.rebroadcast);
    if (fault !== null) this.contradict(listing, fault);
    editor.endMessage();
  }

  /** Returns what is wrong with the message, if anything. `partial`: more of the book is to come. */
  private change(listing: Listing, packet: Packet, at: number, sourceMicros: number, partial: boolean): string | null {
    const { view } = packet;
    const { id, price } = this;
    const size = packet.after(at) - at;
    const action = view.getUint8(at + AT.actionType);
    const date = size >= DATED_BYTES ? view.getUint32(at + AT.orderDate) : 0;
    if (date > LAST_DATE) return `an order has the date ${date}`;
    // The date times 10^10, plus the id.
    id.setTime(date * 10, view.getUint32(at + AT.orderId));
    const order = new RestingOrder();
    order.idHigh = id.high;
    order.idLow = id.low;
    order.quantityLow = view.getInt32(at + AT.volume);
    const total = view.getUint32(at + AT.aggregatedVolume);
    if (action === DELETE || action === DELETE_THROUGH || (action === MODIFY && order.quantityLow === 0)) {
      const removed = this.restingOf(listing)?.get(order.key);
      const fault = action === DELETE_THROUGH ? this.removeThrough(listing, order) : this.remove(listing, order);
      return fault ?? (removed === undefined ? null : this.compareTotal(listing, removed, total, partial));
    }
    if (action !== ADD && action !== MODIFY && action !== RETRANSMIT) {
      this.onUnknownCode('actionType', String.fromCharCode(action));
      return `action ${String.fromCharCode(action)} is not known`;
    }

    const side = sideOf(view.getUint8(at + AT.side));
    if (side === null) return 'an order has no side';
    if (order.quantityLow === 0) return 'an order has no quantity';
    order.side = side;
    order.attributes = view.getUint8(at + AT.orderType);
    if (!isKnownType(order.attributes)) this.onUnknownCode('orderType', String.fromCharCode(order.attributes));
    const scale = view.getUint8(at + AT.priceScaleCode);
    if (isMarketType(order.attributes)) price.setNull();
    else if (!setPrice(price, view.getUint32(at + AT.price), scale)) return `a price has ${scale} decimals`;
    order.priceHigh = price.high;
    order.priceLow = price.low;
    order.priorityMicros = sourceMicros;
    if (size >= STAMPED_BYTES) this.readPriority(order, view, at);
    if (size > AT.orderOrigin) order.origin = view.getUint8(at + AT.orderOrigin);

    if (action === MODIFY) this.editor.replaceOrder(listing, id, order);
    else this.editor.addOrder(listing, MAIN, order, action === RETRANSMIT);
    this.note(listing, order);
    // A level that holds this order cannot total 0.
    this.givesTotals = total !== 0;
    return this.compareTotal(listing, order, total, partial);
  }

  /** The exchange totals the order's level after each message. It may total each kind of market order apart. */
  private compareTotal({ main }: Listing, order: RestingOrder, total: number, partial: boolean): string | null {
    if (!this.givesTotals || main === null || main.trust === 'stale' || isMarketType(order.attributes)) return null;
    // Adding nothing finds the level.
    const { quantityHigh, quantityLow } = main.levels.add(
      order.side,
      order.priceHigh,
      order.priceLow,
      0,
      0,
      0,
      this.level,
    );
    const ours = quantityLow >>> 0;
    // The field cannot hold a larger total.
    if (quantityHigh !== 0 || ours === total || (partial && ours < total)) return null;
    return `the exchange totals a level at ${total}, and its orders at ${ours}`;
  }

  /** With no bracket and no clear, a Y may be one order said again, or the first of all those that still live. */
  private doubtUncleared(listing: Listing): void {
    const book = listing.main;
    if (book?.trust !== 'live' || book.levels.size === 0) return;
    this.books.distrust(book, 'CLEAR');
    this.books.options.onDoubt(listing, null);
  }

  private readPriority(order: RestingOrder, view: DataView, at: number): void {
    const date = view.getUint32(at + AT.orderPriorityDate);
    if (date !== this.date) this.midnight = date > LAST_DATE ? NaN : midnightOfDigits(date);
    this.date = date;
    const millis = this.midnight + millisOfDigits(view.getUint32(at + AT.orderPriorityTime));
    const micros = millis * 1000 + view.getUint16(at + AT.orderPriorityMicroSecs);
    order.stamped = micros > 0 && Number.isSafeInteger(micros);
    if (order.stamped) order.priorityMicros = micros;
  }

  private note(listing: Listing, order: RestingOrder): void {
    const orders = this.restingOf(listing);
    if (orders === null) return;
    const { key } = order;
    const old = orders.get(key);
    if (old !== undefined) {
      const reduced = compareQueues(old, order) === 0 && order.quantityLow >>> 0 <= old.quantityLow >>> 0;
      if (!order.stamped && reduced) order.priorityMicros = old.priorityMicros;
      if (order.priorityMicros !== old.priorityMicros) orders.delete(key);
    }
    orders.set(key, order);
  }

  private remove(listing: Listing, order: RestingOrder): null {
    if (this.editor.deleteOrder(listing, MAIN, this.id.set(order.idHigh, order.idLow)))
      this.restingOf(listing)?.delete(order.key);
    return null;
  }

  private removeThrough(listing: Listing, named: RestingOrder): string | null {
    const orders = this.restingOf(listing);
    const last = orders?.get(named.key);
    if (orders === null || last === undefined) return this.remove(listing, named);
    const rank = (a: RestingOrder, b: RestingOrder): number =>
      compareQueues(a, b) || a.priorityMicros - b.priorityMicros;
    const front: RestingOrder[] = [];
    for (const order of orders.values()) {
      if (order.side !== last.side) continue;
      // Qatar may rank one price's orders by their origin, in an order that the specification does not give.
      if (order.origin !== last.origin && compareQueues(order, last) === 0)
        return 'a deletion of all orders ahead meets orders of several origins';
      if (rank(order, last) <= 0) front.push(order);
    }
    front.sort(rank);
    for (const order of front.slice(0, front.indexOf(last) + 1)) this.remove(listing, order);
    return null;
  }

  private flush(listing: Listing, code: number): string | null {
    if (code === 0) {
      this.clear(listing);
      this.message.rebroadcast = this.inBracket;
      // After a loss, the clear may lie in a bracket whose start we have not heard.
      if (!this.inBracket && this.books.complete) this.editor.endRetransmission(listing, 'CLEAR');
      return null;
    }
    const side = sideOf(code);
    if (side === null) return 'a clear has an unknown side';
    this.editor.clearOrderSide(listing, side);
    const orders = this.restingOf(listing);
    for (const [key, order] of orders ?? []) if (order.side === side) orders?.delete(key);
    return null;
  }

  private clear(listing: Listing): void {
    this.editor.clearBook(listing, MAIN, true);
    if (this.inBracket) this.rebuilt.add(listing);
  }

  /** Where a service quotes a book that it also gives by order, the orders are the book. */
  private giveByOrder(listing: Listing): void {
    listing.preferred = RIGHTS.depth;
    const book = listing.main;
    if (book === null || book.orders !== null) return;
    this.books.distrust(book, 'CLEAR');
    // Without a book, its first order finds it empty if nothing has been lost, and unknown otherwise.
    listing.main = null;
  }

  private contradict(listing: Listing, fault: string): void {
    const book = this.books.book(listing, MAIN);
    if (book.trust !== 'stale') return void this.editor.contradict(book, fault);
    book.empty(true);
    this.books.options.onDoubt(listing, fault);
  }

  private restingOf({ books }: Listing): Map<number, RestingOrder> | null {
    const book = books[MAIN];
    return book?.orders == null || book.trust === 'stale' ? null : restingIn(book.orders);
  }
}

function sideOf(code: number): Side | null {
  return code === BUY ? BID : code === SELL ? ASK : null;
}
