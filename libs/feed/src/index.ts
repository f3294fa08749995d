export { type Datagram, type Instant, millisOf } from './datagram';
export type * from './feed-handler';
export { Arbiter, type ArbiterListener, MAX_HELD_BYTES, MAX_RUNS } from './arbiter';
export { HeldPackets } from './held-packets';
export { Lines } from './lines';
export { PacketQueue } from './packet-queue';
export { NIGHT_MILLIS, Run, SKEW_MILLIS } from './run';
export type { SequencedPacket } from './sequenced-packet';
export { DigestTable } from './digest-table';
