import { ASK, BID, Level, type Side, UNKNOWN_ORDERS } from '@tickbridge/book';
import { type Envelope, Int64, type NoticeBody } from '@tickbridge/events';
import { type BookEditor, type Listing, MAIN, RIGHTS } from '@tickbridge/market';
import { ACTION } from '../channel/book-messages';
import type { Route } from '../channel/message-router';
import { isPegged, packAttributes } from '../channel/order-attributes';
import { UPDATE_ROLES } from '../channel/update-roles';
import { type CodeTable, lookUp } from '../mapping/codes/code-table';
import { extrasOf } from '../mapping/extras';
import { longOrNull, publishExact } from '../mapping/publish-exact';
import { decodeMessage2017 } from '../wire/codec-2017';
import type { Messages2017 } from '../wire/layout-2017';
import type { Packet } from '../wire/packet';
import * as codes from './codes';
import { prioritiesIn, prunePriorities, RankedOrder } from './priorities';

type Update = Messages2017['MarketUpdate']['Updates'][number];
type OrderEntry = Messages2017['OrderUpdate']['Orders'][number];

const SIDES: CodeTable<Side> = { 1: BID, 2: ASK };
const NULL_CODE = 0xff;
const NULL_SYMBOL = -1;

/** Sends each message of the 2017 layouts to the books, to the trades or to the mappers. */
export class Router2017 {
  private readonly level = new Level();
  private readonly order = new RankedOrder();
  private readonly halves = new Int64();

  constructor(
    private readonly message: Envelope,
    private readonly route: Route,
  ) {
    this.level.orders = UNKNOWN_ORDERS;
  }

  /** `covered`: a snapshot already holds this message, so only what snapshots leave out is applied. */
  apply(packet: Packet, frame: number, covered: boolean): void {
    const { message } = this;
    const { books, editor, mapping } = this.route;
    const decoded = decodeMessage2017(packet.bytes, frame);
    if (decoded === null) return;
    message.rebroadcast = 'rebroadcastIndicator' in decoded.fields && decoded.fields.rebroadcastIndicator === 1;
    if (decoded.name !== 'MarketUpdate' && decoded.name !== 'OrderUpdate')
      return mapping?.mapper.of2017.map(decoded, mapping.context);

    const { fields } = decoded;
    if (message.eventTime.setBigInt(longOrNull(fields.eventTime)).isNull) message.eventTime.copy(message.sendTime);
    const emm = codes.currentEmm(fields.eMM) ?? NULL_CODE;
    const listingOf = ({ symbolIndex }: Update | OrderEntry): Listing =>
      books.listing((symbolIndex ?? NULL_SYMBOL) | 0, emm);
    const editing = covered ? null : editor;
    if ('Updates' in fields) {
      for (const [place, entry] of fields.Updates.entries()) this.update(editing, listingOf(entry), entry, place);
    } else {
      for (const entry of fields.Orders) this.orderEntry(editing, listingOf(entry), entry);
    }
    editor?.endMessage();
  }

  private update(editor: BookEditor | null, listing: Listing, entry: Update, place: number): void {
    const { updateType, price, quantity } = entry;
    const code = updateType ?? NULL_CODE;
    const side = lookUp(codes.INTERNALISER_SIDES, code);
    if (code === codes.CLEAR_BOOK) return this.clear(editor, listing, entry);
    if (side !== null || code > codes.LAST_UPDATE_TYPE) {
      const noticeType = side === null ? 'OTHER' : 'INTERNALISER_LEVEL';
      if (side === null) this.route.mapping?.context.unknownCode('updateType', code);
      return this.notice(listing, { noticeType, noticeTypeCode: code, side, price, quantity });
    }
    const role = UPDATE_ROLES[code];
    const trade = lookUp(codes.UPDATE_TRADES, code) ?? role.trade;
    if (trade !== undefined) {
      // An internaliser's trades come on its channel alone. A wholesale trade is a trade here, as any other is.
      const right = code === codes.INTERNALISER_TRADE ? RIGHTS.internaliserTrades : undefined;
      this.route.trades?.publish(listing, code, trade, this.levelOf(price, quantity), place, right);
    } else if (role.does === 'level') {
      editor?.setLevel(listing, role.book, role.side, this.levelOf(price, quantity ?? 0n));
    } else if (role.does === 'quote') {
      editor?.setQuote(listing, role.side, this.levelOf(price, quantity ?? 0n));
    } else {
      this.mapUpdate(listing, code, entry);
    }
  }

  /** Only the morning's clear withdraws collars and implied prices. */
  private clear(editor: BookEditor | null, listing: Listing, entry: Update): void {
    if (editor !== null && this.route.books.pristine && listing.cleared === null)
      this.mapUpdate(listing, codes.CLEAR_BOOK, entry);
    editor?.clearLevels(listing);
    if (listing.emm === codes.INTERNALISER_EMM)
      this.notice(listing, { noticeType: 'INTERNALISER_CLEAR', noticeTypeCode: codes.CLEAR_BOOK });
  }

  private orderEntry(editor: BookEditor | null, listing: Listing, entry: OrderEntry): void {
    const { actionType: action, orderSide } = entry;
    const side = lookUp(SIDES, orderSide);
    if (action === null || action < ACTION.add || action > ACTION.retransmit) {
      editor?.contradict(editor.books.book(listing, MAIN), `order action ${action} is not known`);
      this.route.mapping?.context.unknownCode('actionType', action ?? NULL_CODE);
      const extras = extrasOf(entry, ['orderPriority', 'orderType', 'orderSide']);
      const { orderReferenceNumber: orderId, orderPx: price, orderQuantity: quantity } = entry;
      this.notice(listing, { noticeType: 'OTHER', noticeTypeCode: action, orderId, price, quantity, extras });
    } else if (action === ACTION.clear && orderSide === null) {
      editor?.clearBook(listing, MAIN, true);
    } else if (action === ACTION.clear && side !== null) {
      editor?.clearToRetransmit(listing, side);
      const orders = listing.main?.orders;
      if (orders != null) prunePriorities(orders);
    } else if (editor !== null && (action === ACTION.clear || !this.editOrder(editor, listing, entry))) {
      const fault = 'an order has no side, reference number or quantity that a book can hold';
      editor.contradict(editor.books.book(listing, MAIN), fault);
    }
  }

  /** False if it is not an order that a book can hold. */
  private editOrder(editor: BookEditor, listing: Listing, entry: OrderEntry): boolean {
    const { order } = this;
    const { actionType: action, orderPx } = entry;
    const reference = longOrNull(entry.orderReferenceNumber);
    const quantity = action === ACTION.delete ? 0n : longOrNull(entry.orderQuantity);
    if (reference === null || quantity === null) return false;
    const id = Int64.of(reference);
    const priorities = (): Map<bigint, bigint> | null => {
      const book = listing.main;
      return book?.orders == null || book.trust === 'stale' ? null : prioritiesIn(book.orders);
    };
    if (quantity === 0n) {
      if ((action === ACTION.delete || action === ACTION.change) && editor.deleteOrder(listing, MAIN, id))
        priorities()?.delete(reference);
      return true;
    }
    const side = lookUp(SIDES, entry.orderSide);
    if (side === null) return false;
    const { priceHigh, priceLow, quantityHigh, quantityLow } = this.levelOf(orderPx, quantity);
    Object.assign(order, { idHigh: id.high, idLow: id.low, side, priceHigh, priceLow, quantityHigh, quantityLow });
    order.attributes = packAttributes(entry.orderType ?? NULL_CODE);
    order.pegged = isPegged(order);
    order.priority = longOrNull(entry.orderPriority) ?? priorities()?.get(reference) ?? null;
    if (action === ACTION.change) editor.replaceOrder(listing, id, order);
    else editor.addOrder(listing, MAIN, order, action === ACTION.retransmit);
    if (order.priority !== null) priorities()?.set(reference, order.priority);
    return true;
  }

  private levelOf(price: bigint | null, quantity: bigint | null): Level {
    const { level, halves } = this;
    ({ high: level.priceHigh, low: level.priceLow } = halves.setBigInt(price));
    ({ high: level.quantityHigh, low: level.quantityLow } = halves.setBigInt(quantity && BigInt.asIntN(64, quantity)));
    return level;
  }

  private mapUpdate({ number, emm }: Listing, updateType: number, { price, quantity }: Update): void {
    const { mapping } = this.route;
    const entry = { updateType, symbolIndex: number >>> 0, numberOfOrders: null, price, quantity };
    mapping?.mapper.updates.map(entry, emm, this.message.eventTime.toBigInt() ?? 0n, mapping.context);
  }

  /** A notice is a fact, which a snapshot must not repeat. */
  private notice({ instrument, emm }: Listing, body: NoticeBody): void {
    const context = this.route.mapping?.context;
    if (context !== undefined && context.source !== 'snapshot')
      publishExact(context, 'notices', instrument, emm, body, this.message.eventTime.toBigInt());
  }
}
