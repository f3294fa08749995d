export * from './codec';
export { DOUBTFUL_LAYOUTS_FAULT, LAYOUT_CHOICES, type Layouts } from './codec-2017';
export { SCHEMA_2017 } from './layout-2017';
export type * from './generated/messages';
export * as offsets from './generated/offsets';
export * from './packet-writer';
export { looksLikeMdg, Packet } from './packet';
