export type { Draft, Execution } from './drafts';
export type { Link } from './link';
export { LOGON_WAIT_MILLIS, OrderTap, type TapCounts, type TapOptions } from './order-tap';
export { type Decimals, PLACE_WAIT_MILLIS } from './outbox';
export { PublicBooks } from './public-books';
