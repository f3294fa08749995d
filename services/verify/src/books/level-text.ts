import { ASK, BID, Level, type LevelBook, type Side, UNKNOWN_ORDERS } from '@tickbridge/book';
import { Int64 } from '@tickbridge/events';

export const SIDES = [BID, ASK] as const;
/** UTP's quotes have no more. */
export const TOP_LEVELS = 10;

const long = new Int64();
const scratch = new Level();

export function priceOf({ priceHigh, priceLow }: Readonly<Level>): bigint | null {
  return long.set(priceHigh, priceLow).toBigInt();
}

export function quantityOf({ quantityHigh, quantityLow }: Readonly<Level>): bigint | null {
  return long.set(quantityHigh, quantityLow).toBigInt();
}

/** Such as `685@3090500000`, unscaled. */
export function levelText(level: Readonly<Level>, withOrders = false): string {
  const orders = withOrders && level.orders !== UNKNOWN_ORDERS ? ` in ${level.orders}` : '';
  return quantityOf(level) === 0n ? '' : `${quantityOf(level)}@${priceOf(level) ?? 'market'}${orders}`;
}

export function sidesText(textOf: (side: Side) => string): string {
  return `bids [${textOf(BID)}] asks [${textOf(ASK)}]`;
}

export function levelsOf(book: LevelBook, side: Side, most = Infinity, withOrders = false): string[] {
  const texts: string[] = [];
  for (let rank = 0; rank < Math.min(most, book.count(side)); rank++)
    texts.push(levelText(book.read(side, rank, scratch), withOrders));
  return texts;
}
