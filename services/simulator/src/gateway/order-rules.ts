import type { CancelReplace, MassCancel, NewOrder } from '@tickbridge/optiq-oeg';
import type { Listing } from '../market/listing';
import { accepts, opposite, type Order } from '../market/order-book';
import { ERROR, ORDER_TYPE, VALIDITY } from './codes';

/** These two keep every sum and price within what the feed can carry. */
export const MAX_QUANTITY = 1_000_000_000n;
export const MAX_TICKS_FROM_CLOSE = 500n;

export const isImmediate = (validity: number | null): boolean =>
  validity === VALIDITY.immediate || validity === VALIDITY.fillOrKill;

/** The error code for an order's terms, or null if the simulated market takes them. */
export function faultOfTerms(order: NewOrder | CancelReplace, { instrument, phase }: Listing): number | null {
  const { orderSide, orderType, timeInForce, orderPx: price, orderQty: quantity } = order;
  const known = (codes: object, code: number | null): boolean => Object.values(codes).includes(code);
  if (orderSide !== 1 && orderSide !== 2) return ERROR.unsupportedTerms;
  if (!known(ORDER_TYPE, orderType) || !known(VALIDITY, timeInForce)) return ERROR.unsupportedTerms;
  if (isImmediate(timeInForce) && phase !== 'CONTINUOUS') return ERROR.wrongPhase;
  if (quantity === null || quantity === 0n || quantity > MAX_QUANTITY) return ERROR.quantity;
  if (price === null || orderType === ORDER_TYPE.market) {
    return price === null && orderType === ORDER_TYPE.market ? null : ERROR.price;
  }
  const { close, tick, legs } = instrument;
  const distance = price > close ? price - close : close - price;
  return distance % tick !== 0n || distance > MAX_TICKS_FROM_CLOSE * tick || (price <= 0n && !legs)
    ? ERROR.price
    : null;
}

export function wouldFill({ book }: Listing, { side, price, quantity }: Order): boolean {
  const reached = book
    .queues(opposite(side))
    .filter((queue) => queue.price !== null && accepts(side, price, queue.price));
  return reached.reduce((sum, queue) => sum + queue.quantity, 0n) >= quantity;
}

/** A criterion that was passed over would cancel too much. */
export function hasUnsupportedCriteria(scope: MassCancel): boolean {
  const { instrumentGroupCode, contractID, maturity, accountType, optionType, orderCategory } = scope;
  const criteria = [instrumentGroupCode, contractID, maturity, accountType, optionType, orderCategory];
  return [...criteria, scope.targetExecutionWithinFirmShortCode].some((criterion) => criterion !== null);
}
