import type { CancelReplace, NewOrder } from '@tickbridge/optiq-oeg';
import type { Instrument } from '../market/instruments';
import type { Listing } from '../market/listing';
import { accepts, opposite, type Order, type Side } from '../market/order-book';
import { ERROR, VALIDITY } from './codes';

/** These two keep every sum and price within what the feed can carry. */
export const MAX_QUANTITY = 1_000_000_000n;
export const MAX_TICKS_FROM_CLOSE = 500n;
const AVERAGE_PRICE = 9;

export const isImmediate = (validity: number | null): boolean =>
  validity === VALIDITY.immediate || validity === VALIDITY.fillOrKill;
export const isLasting = (validity: number | null): boolean =>
  validity === VALIDITY.tillCancelled || validity === VALIDITY.tillDate;

/** The error code for a price and quantity, or null if the simulated market takes them. */
export function faultOfAmounts(
  { close, tick, legs }: Instrument,
  price: bigint | null,
  quantity: bigint | null,
): number | null {
  if (quantity === null || quantity === 0n || quantity > MAX_QUANTITY) return ERROR.quantity;
  if (price === null) return null;
  const distance = price > close ? price - close : close - price;
  return distance % tick !== 0n || distance > MAX_TICKS_FROM_CLOSE * tick || (price <= 0n && !legs)
    ? ERROR.price
    : null;
}

/** Likewise for an order's terms. */
export function faultOfTerms(order: NewOrder | CancelReplace, listing: Listing): number | null {
  const { orderSide, orderType, timeInForce, orderPx, orderQty } = order;
  const { instrument, phase, lastPrice } = listing;
  const isKnownValidity = Object.values<number | null>(VALIDITY).includes(timeInForce);
  if (!isKnownValidity || orderType === AVERAGE_PRICE) return ERROR.unsupportedTerms;
  if (isImmediate(timeInForce) && phase !== 'CONTINUOUS') return ERROR.wrongPhase;
  // §6, Client ID: derivatives have the long one in its place.
  if (instrument.contract && order.ClearingFields.some(({ clientID }) => clientID !== null)) return ERROR.inconsistent;
  const stopPrice = order.OptionalFields.at(0)?.stopPx ?? null;
  // §5.4.6.1: a stop that the last trade has passed already is refused.
  if (stopPrice !== null && reaches(orderSide === 1 ? 'BID' : 'ASK', stopPrice, lastPrice)) return ERROR.price;
  return faultOfAmounts(instrument, orderPx, orderQty);
}

export const reaches = (side: Side, stopPrice: bigint, price: bigint): boolean =>
  side === 'BID' ? price >= stopPrice : price <= stopPrice;

export function wouldFill({ book }: Listing, { side, price }: Order, quantity: bigint): boolean {
  const reached = book
    .queues(opposite(side))
    .filter((queue) => queue.price !== null && accepts(side, price, queue.price));
  return reached.reduce((sum, queue) => sum + queue.quantity, 0n) >= quantity;
}
