export { type Datagram, type Instant, millisOf } from './datagram';
export type * from './feed-handler';
export { Arbiter, type ArbiterListener } from './arbiter';
export { Lines } from './lines';
export { PacketQueue } from './packet-queue';
export type { Run } from './run';
export type { SequencedPacket } from './sequenced-packet';
