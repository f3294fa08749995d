export { ASK, BID, Level, NULL_PRICE_HIGH, type Side, UNKNOWN_ORDERS } from './level';
export { LevelBook } from './level-book';
export { type LevelListener, OrderBook } from './order-book';
export { Order } from './order-table';
export { CellPool } from './cell-pool';
export { DepthBook } from './depth-book';
