import { ASK, BID, Level, Order, UNKNOWN_ORDERS } from '@tickbridge/book';
import { type Envelope, Int64 } from '@tickbridge/events';
import { type BookEditor, type Listing, MAIN, RETAIL, RFC, RFQ } from '@tickbridge/market';
import { FRAME } from '@tickbridge/sbe';
import { knownBytes } from '../mapping/codes/code-table';
import { decodeMessage } from '../wire/codec';
import { MarketUpdate, MarketUpdateUpdates as Update, OrderUpdateOrders as Entry } from '../wire/generated/offsets';
import type { Packet } from '../wire/packet';
import type { Route } from './message-router';
import { readUnsigned } from './numbering';
import { isPegged, packAttributes } from './order-attributes';
import { UPDATE_ROLES, type UpdateRole } from './update-roles';

export const GROUP_HEADER = { entryLength: 0, count: 1, entries: 2 } as const;
export const ACTION = {
  add: 1,
  delete: 2,
  clear: 3,
  change: 4,
  retransmit: 5,
  replace: 6,
  addAnswer: 7,
  deleteAnswer: 8,
} as const;
export const WIRE_SIDE = { buy: 1, sell: 2, none: 0xff } as const;
const NULL_COUNT = 0xffff;
const KNOWN_EMMS = knownBytes('EMM_enum');
const KNOWN_ORDER_TYPES = knownBytes('OrderType_enum');

/** Reads Market Update and Order Update, nearly all of the feed, straight from the packet and without allocating. */
export class BookMessages {
  private readonly level = new Level();
  private readonly order = new Order();
  private readonly long = new Int64();

  constructor(
    private readonly message: Envelope,
    private readonly route: Route,
  ) {}

  /** `covered`: a snapshot already holds this message, so only what snapshots leave out is applied. */
  marketUpdate(packet: Packet, frame: number, covered: boolean): void {
    const { view } = packet;
    const { books, editor, mapping } = this.route;
    const emm = this.readBlock(view, frame + FRAME.block);
    const group = frame + FRAME.block + view.getUint16(frame + FRAME.blockLength, true);
    const count = entryCount(packet, frame, group);
    for (let place = 0; place < count; place++) {
      const at = group + GROUP_HEADER.entries + place * view.getUint8(group + GROUP_HEADER.entryLength);
      const code = view.getUint8(at + Update.updateType);
      const role = UPDATE_ROLES[code];
      const symbol = view.getInt32(at + Update.symbolIndex, true);
      const level = this.readLevel(view, at);
      if (role.does !== 'other' && this.update(books.listing(symbol, emm), role, code, level, place, covered)) continue;
      if (mapping === null) continue;
      const entry = {
        updateType: code,
        symbolIndex: symbol >>> 0,
        numberOfOrders: level.orders === UNKNOWN_ORDERS ? null : level.orders,
        price: this.readLong(view, at + Update.price).toBigInt(),
        quantity: readUnsigned(view, at + Update.quantity, this.long).toBigInt(),
      };
      mapping.mapper.updates.map(entry, emm, this.message.eventTime.toBigInt() ?? 0n, mapping.context);
    }
    editor?.endMessage();
  }

  orderUpdate(packet: Packet, frame: number, covered: boolean): void {
    const { view } = packet;
    const { books, editor, mapping } = this.route;
    const emm = this.readBlock(view, frame + FRAME.block);
    const group = frame + FRAME.block + view.getUint16(frame + FRAME.blockLength, true);
    const count = entryCount(packet, frame, group);
    for (let place = 0; place < count; place++) {
      const at = group + GROUP_HEADER.entries + place * view.getUint8(group + GROUP_HEADER.entryLength);
      const action = view.getUint8(at + Entry.actionType);
      const listing = books.listing(view.getInt32(at + Entry.symbolIndex, true), emm);
      if (action >= ACTION.add && action <= ACTION.replace) {
        if (editor !== null && !covered) this.mainOrder(editor, listing, action, view, at);
      } else if (editor === null || !this.otherOrder(editor, listing, action, view, at, covered)) {
        mapping?.mapper.mapOrder(decodeMessage(packet.bytes, frame), place, mapping.context);
      }
    }
    editor?.endMessage();
  }

  /** The two messages have the same block. Returns the EMM. */
  private readBlock(view: DataView, block: number): number {
    const { message } = this;
    message.rebroadcast = view.getUint8(block + MarketUpdate.rebroadcastIndicator) === 1;
    if (readUnsigned(view, block + MarketUpdate.eventTime, message.eventTime).isNull)
      message.eventTime.copy(message.sendTime);
    const emm = view.getUint8(block + MarketUpdate.eMM);
    if (KNOWN_EMMS[emm] === 0) this.route.mapping?.context.unknownCode('eMM', emm);
    return emm;
  }

  private readLevel(view: DataView, at: number): Level {
    const { level } = this;
    const orders = view.getUint16(at + Update.numberOfOrders, true);
    level.orders = orders === NULL_COUNT ? UNKNOWN_ORDERS : orders;
    level.priceLow = view.getInt32(at + Update.price, true);
    level.priceHigh = view.getInt32(at + Update.price + 4, true);
    level.quantityLow = view.getInt32(at + Update.quantity, true);
    level.quantityHigh = view.getInt32(at + Update.quantity + 4, true);
    return level;
  }

  /** False if the entry says more than this has taken from it. */
  private update(
    listing: Listing,
    role: UpdateRole,
    code: number,
    level: Level,
    place: number,
    covered: boolean,
  ): boolean {
    const { editor, trades } = this.route;
    switch (role.does) {
      case 'level':
        nullQuantityAsZero(level);
        if (role.book > RETAIL) return editor?.setLevel(listing, role.book, role.side, level) ?? false;
        if (!covered) editor?.setLevel(listing, role.book, role.side, level);
        return true;
      case 'quote':
        nullQuantityAsZero(level);
        if (!covered) editor?.setQuote(listing, role.side, level);
        return true;
      case 'trade':
        return trades === null || role.trade === undefined || trades.trade(listing, code, role.trade, level, place);
      case 'summary':
        trades?.summarise(listing, role.side, level);
        return false;
      case 'clearRfc':
        editor?.clearBook(listing, RFC, false);
        return editor !== null;
      default:
        if (!covered) editor?.clearLevels(listing);
        return false;
    }
  }

  private mainOrder(editor: BookEditor, listing: Listing, action: number, view: DataView, at: number): void {
    const { order } = this;
    if (action === ACTION.delete) {
      editor.deleteOrder(listing, MAIN, this.readLong(view, at + Entry.previousPriority));
      return;
    }
    const side = view.getUint8(at + Entry.orderSide);
    if (action === ACTION.clear && side === WIRE_SIDE.none) {
      editor.clearBook(listing, MAIN, true);
    } else if (action === ACTION.clear && (side === WIRE_SIDE.buy || side === WIRE_SIDE.sell)) {
      editor.clearToRetransmit(listing, side === WIRE_SIDE.buy ? BID : ASK);
    } else if (!this.readOrder(view, at)) {
      editor.contradict(
        editor.books.book(listing, MAIN),
        'an order has no side, priority or quantity that a book can hold',
      );
    } else if (action === ACTION.add || action === ACTION.retransmit) {
      if ((order.quantityHigh | order.quantityLow) !== 0)
        editor.addOrder(listing, MAIN, order, action === ACTION.retransmit);
    } else {
      const previous = this.readLong(
        view,
        at + (action === ACTION.replace ? Entry.previousPriority : Entry.orderPriority),
      );
      if ((order.quantityHigh | order.quantityLow) === 0) editor.deleteOrder(listing, MAIN, previous);
      else editor.replaceOrder(listing, previous, order);
    }
  }

  /** Answers to requests for quote, and unknown actions. False if no book took the entry. */
  private otherOrder(
    editor: BookEditor,
    listing: Listing,
    action: number,
    view: DataView,
    at: number,
    covered: boolean,
  ): boolean {
    const { order } = this;
    if (action === ACTION.addAnswer) {
      return (
        this.readOrder(view, at) &&
        (order.quantityHigh | order.quantityLow) !== 0 &&
        editor.addOrder(listing, RFQ, order, true)
      );
    }
    if (action === ACTION.deleteAnswer) {
      const previous = this.readLong(view, at + Entry.previousPriority);
      return editor.deleteOrder(
        listing,
        RFQ,
        isNullId(previous.high, previous.low) ? this.readLong(view, at + Entry.orderPriority) : previous,
      );
    }
    return !covered && editor.contradict(editor.books.book(listing, MAIN), `order action ${action} is not known`);
  }

  private readLong(view: DataView, at: number): Int64 {
    return this.long.set(view.getInt32(at + 4, true), view.getInt32(at, true));
  }

  /** False if it is not an order that a book can hold. */
  private readOrder(view: DataView, at: number): boolean {
    const { order } = this;
    const side = view.getUint8(at + Entry.orderSide);
    order.side = side === WIRE_SIDE.buy ? BID : ASK;
    order.idLow = view.getInt32(at + Entry.orderPriority, true);
    order.idHigh = view.getInt32(at + Entry.orderPriority + 4, true);
    order.priceLow = view.getInt32(at + Entry.orderPx, true);
    order.priceHigh = view.getInt32(at + Entry.orderPx + 4, true);
    order.quantityLow = view.getInt32(at + Entry.orderQuantity, true);
    order.quantityHigh = view.getInt32(at + Entry.orderQuantity + 4, true);
    const orderType = view.getUint8(at + Entry.orderType);
    if (KNOWN_ORDER_TYPES[orderType] === 0) this.route.mapping?.context.unknownCode('orderType', orderType);
    order.attributes = packAttributes(orderType, view.getInt8(at + Entry.pegOffset));
    order.pegged = isPegged(order);
    return (side === WIRE_SIDE.buy || side === WIRE_SIDE.sell) && order.idHigh >= 0 && order.quantityHigh >= 0;
  }
}

/** A frame may end before its group, which is then empty. */
export function entryCount(packet: Packet, frame: number, group: number): number {
  return group + GROUP_HEADER.entries > packet.after(frame) ? 0 : packet.view.getUint8(group + GROUP_HEADER.count);
}

function isNullId(high: number, low: number): boolean {
  return (high & low) === -1;
}

function nullQuantityAsZero(level: Level): void {
  if ((level.quantityHigh & level.quantityLow) === -1) level.quantityHigh = level.quantityLow = 0;
}
