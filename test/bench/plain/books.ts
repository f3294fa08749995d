import { offsets } from '@tickbridge/optiq-mdg';
import { FRAME } from '@tickbridge/sbe';

const { MarketUpdate, MarketUpdateUpdates: Update, OrderUpdate, OrderUpdateOrders: Entry } = offsets;
const BODY = 16;

interface Level {
  quantity: bigint;
  orders: number;
}

interface Order {
  side: number;
  price: bigint;
  quantity: bigint;
}

export interface PlainBook {
  /** Bids, then asks. */
  sides: Map<bigint, Level>[];
  orders: Map<bigint, Order>;
  best: (Level & { price: bigint })[];
  marketSequence: bigint;
  eventTime: bigint;
}

/** Decoding and books the usual way. It is spared arbitration, checks of the frames, and keeping its levels in order. */
export class PlainBooks {
  readonly books = new Map<number, PlainBook>();
  entries = 0;

  receive(packet: Buffer): void {
    const view = new DataView(packet.buffer, packet.byteOffset, packet.length);
    for (let frame = BODY; frame < packet.length; frame += view.getUint16(frame + FRAME.length, true)) {
      const template = view.getUint16(frame + FRAME.templateId, true);
      if (template !== MarketUpdate.templateId && template !== OrderUpdate.templateId) continue;
      const block = frame + FRAME.block;
      const marketSequence = view.getBigUint64(block + MarketUpdate.mDSeqNum, true);
      const eventTime = view.getBigUint64(block + MarketUpdate.eventTime, true);
      const emm = view.getUint8(block + MarketUpdate.eMM);
      const group = block + view.getUint16(frame + FRAME.blockLength, true);
      const byOrder = template === OrderUpdate.templateId;
      for (let entry = 0; entry < view.getUint8(group + 1); entry++, this.entries++) {
        const at = group + 2 + entry * view.getUint8(group);
        const book = this.bookOf(view.getUint32(at + (byOrder ? Entry : Update).symbolIndex, true) * 256 + emm);
        book.marketSequence = marketSequence;
        book.eventTime = eventTime;
        if (byOrder) applyOrder(book, view, at);
        else applyUpdate(book, view, at);
      }
    }
  }

  private bookOf(key: number): PlainBook {
    let book = this.books.get(key);
    if (book === undefined) {
      book = { sides: [new Map(), new Map()], orders: new Map(), best: [], marketSequence: 0n, eventTime: 0n };
      this.books.set(key, book);
    }
    return book;
  }
}

function applyUpdate(book: PlainBook, view: DataView, at: number): void {
  const type = view.getUint8(at + Update.updateType);
  const price = view.getBigInt64(at + Update.price, true);
  const quantity = view.getBigUint64(at + Update.quantity, true);
  const orders = view.getUint16(at + Update.numberOfOrders, true);
  if (type <= 2) book.best[type - 1] = { price, quantity, orders };
  else if (type <= 6 || (type >= 58 && type <= 61)) {
    const side = book.sides[type <= 6 ? 1 - (type % 2) : type % 2];
    if (quantity === 0n) side.delete(price);
    else side.set(price, { quantity, orders });
  } else if (type === 254 && book.orders.size === 0) for (const side of book.sides) side.clear();
}

function applyOrder(book: PlainBook, view: DataView, at: number): void {
  const action = view.getUint8(at + Entry.actionType);
  const id = view.getBigUint64(at + Entry.orderPriority, true);
  const previous = view.getBigUint64(at + Entry.previousPriority, true);
  const side = view.getUint8(at + Entry.orderSide) - 1;
  const price = view.getBigInt64(at + Entry.orderPx, true);
  const quantity = view.getBigUint64(at + Entry.orderQuantity, true);
  if (action === 3) for (const [each, order] of book.orders) if (side > 1 || order.side === side) remove(book, each);
  if (action === 2 || action === 4 || action === 6) remove(book, action === 4 ? id : previous);
  if (action === 2 || action === 3 || action > 6) return;
  book.orders.set(id, { side, price, quantity });
  const level = book.sides[side].get(price);
  if (level === undefined) book.sides[side].set(price, { quantity, orders: 1 });
  else {
    level.quantity += quantity;
    level.orders++;
  }
}

function remove(book: PlainBook, id: bigint): void {
  const order = book.orders.get(id);
  const level = order && book.sides[order.side].get(order.price);
  if (order === undefined || level === undefined) return;
  book.orders.delete(id);
  level.quantity -= order.quantity;
  if (--level.orders === 0) book.sides[order.side].delete(order.price);
}
