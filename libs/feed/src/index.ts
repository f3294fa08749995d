export { type Datagram, type Instant, millisOf } from './datagram';
export type * from './feed-handler';
