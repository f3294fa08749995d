export * from './codec';
export type * from './generated/messages';
export * as offsets from './generated/offsets';
export * from './packet-writer';
export { looksLikeMdg, Packet } from './packet';
