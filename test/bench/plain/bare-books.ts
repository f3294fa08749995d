import { offsets } from '@tickbridge/optiq-mdg';
import { FRAME } from '@tickbridge/sbe';

const { MarketUpdate, MarketUpdateUpdates: Update, OrderUpdate, OrderUpdateOrders: Entry } = offsets;
const BODY = 16;
/** A slot's key is its first three cells, of which the first is 0 if it is free. */
const WIDTH = 8;
const BOOK = 0;
const HIGH = 1;
const LOW = 2;
const QUANTITY = 3;
const ORDERS = 4;
const SIDE = 5;
const PRICE_HIGH = 6;
const PRICE_LOW = 7;

/** Open addressing, and never growing. */
class Table {
  readonly cells: Int32Array;
  private readonly mask: number;

  constructor(slotBits: number) {
    this.cells = new Int32Array(WIDTH << slotBits);
    this.mask = this.cells.length - 1;
  }

  find(book: number, high: number, low: number): number {
    const { cells } = this;
    let at = this.home(book, high, low);
    while (cells[at] !== 0 && (cells[at] !== book || cells[at + LOW] !== low || cells[at + HIGH] !== high))
      at = (at + WIDTH) & this.mask;
    return at;
  }

  claim(at: number, book: number, high: number, low: number): void {
    this.cells[at + BOOK] = book;
    this.cells[at + HIGH] = high;
    this.cells[at + LOW] = low;
  }

  free(slot: number): void {
    const { cells, mask } = this;
    let hole = slot;
    for (let at = (hole + WIDTH) & mask; cells[at] !== 0; at = (at + WIDTH) & mask) {
      if (((at - this.home(cells[at], cells[at + HIGH], cells[at + LOW])) & mask) < ((at - hole) & mask)) continue;
      for (let cell = 0; cell < WIDTH; cell++) cells[hole + cell] = cells[at + cell];
      hole = at;
    }
    cells[hole] = 0;
  }

  private home(book: number, high: number, low: number): number {
    const hash = Math.imul(low ^ Math.imul(book ^ high, 0x9e37_79b1), 0x85eb_ca6b);
    return Math.imul(hash ^ (hash >>> 15), WIDTH) & this.mask;
  }
}

/**
 * How fast the job could be in JavaScript, were the books not to be used: two flat tables for all of them. It has no
 * best price, clear, BBO, check or arbitration, and keeps half of each quantity.
 */
export class BareBooks {
  private readonly orders: Table;
  private readonly levels: Table;

  /** `most` is the most orders, or levels, that it will hold. */
  constructor(most: number) {
    const slotBits = 33 - Math.clz32(most);
    this.orders = new Table(slotBits);
    this.levels = new Table(slotBits);
  }

  receive(view: DataView, start: number, end: number): void {
    for (let frame = start + BODY; frame < end; frame += view.getUint16(frame + FRAME.length, true)) {
      const template = view.getUint16(frame + FRAME.templateId, true);
      if (template !== MarketUpdate.templateId && template !== OrderUpdate.templateId) continue;
      const emm = view.getUint8(frame + FRAME.block + MarketUpdate.eMM);
      const group = frame + FRAME.block + view.getUint16(frame + FRAME.blockLength, true);
      for (let left = view.getUint8(group + 1), at = group + 2; left > 0; left--, at += view.getUint8(group)) {
        if (template === OrderUpdate.templateId) this.applyOrder(view, at, emm);
        else this.applyUpdate(view, at, emm);
      }
    }
  }

  sum(): bigint {
    const { cells } = this.levels;
    let sum = 0;
    for (let at = 0; at < cells.length; at += WIDTH)
      if (cells[at] !== 0) sum += cells[at + QUANTITY] * ((cells[at] & 1) + 1) + cells[at + ORDERS];
    return BigInt(sum);
  }

  private applyUpdate(view: DataView, at: number, emm: number): void {
    const type = view.getUint8(at + Update.updateType);
    if (type <= 2 || (type > 6 && (type < 58 || type > 61))) return;
    this.changeLevel(
      bookOf(view.getInt32(at + Update.symbolIndex, true), emm) | (type <= 6 ? 1 - (type & 1) : type & 1),
      view.getInt32(at + Update.price + 4, true),
      view.getInt32(at + Update.price, true),
      view.getInt32(at + Update.quantity, true),
      view.getUint16(at + Update.numberOfOrders, true),
      false,
    );
  }

  private applyOrder(view: DataView, at: number, emm: number): void {
    const { orders } = this;
    const { cells } = orders;
    const action = view.getUint8(at + Entry.actionType);
    const book = bookOf(view.getInt32(at + Entry.symbolIndex, true), emm);
    if (action === 2 || action === 4 || action === 6) {
      const id = at + (action === 4 ? Entry.orderPriority : Entry.previousPriority);
      const slot = orders.find(book, view.getInt32(id + 4, true), view.getInt32(id, true));
      if (cells[slot] !== 0) {
        this.count(slot, -1);
        orders.free(slot);
      }
    }
    if (action === 2 || action === 3 || action > 6) return;
    const high = view.getInt32(at + Entry.orderPriority + 4, true);
    const low = view.getInt32(at + Entry.orderPriority, true);
    const slot = orders.find(book, high, low);
    orders.claim(slot, book, high, low);
    cells[slot + SIDE] = view.getUint8(at + Entry.orderSide) - 1;
    cells[slot + PRICE_HIGH] = view.getInt32(at + Entry.orderPx + 4, true);
    cells[slot + PRICE_LOW] = view.getInt32(at + Entry.orderPx, true);
    cells[slot + QUANTITY] = view.getInt32(at + Entry.orderQuantity, true);
    this.count(slot, 1);
  }

  private count(slot: number, sign: number): void {
    const { cells } = this.orders;
    const side = cells[slot] | cells[slot + SIDE];
    const quantity = Math.imul(sign, cells[slot + QUANTITY]);
    this.changeLevel(side, cells[slot + PRICE_HIGH], cells[slot + PRICE_LOW], quantity, sign, true);
  }

  private changeLevel(side: number, high: number, low: number, quantity: number, count: number, adds: boolean): void {
    const { levels } = this;
    const { cells } = levels;
    const at = levels.find(side, high, low);
    const builds = adds && cells[at] !== 0;
    cells[at + ORDERS] = builds ? cells[at + ORDERS] + count : count;
    cells[at + QUANTITY] = builds ? cells[at + QUANTITY] + quantity : quantity;
    if (cells[at + QUANTITY] !== 0) levels.claim(at, side, high, low);
    else if (cells[at] !== 0) levels.free(at);
  }
}

/** Its lowest bit is left for the side. */
function bookOf(symbolIndex: number, emm: number): number {
  return (symbolIndex << 5) | (emm << 1);
}
