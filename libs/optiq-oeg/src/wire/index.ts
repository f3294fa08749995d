export * from './codec';
export { FIRST_VERSION } from './frame-shape';
export type * from './generated/messages';
export { Scraps } from './scraps';
export * from './stream-framer';
export * from './meanings';
