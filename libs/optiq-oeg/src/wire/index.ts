export * from './codec';
export { FIRST_VERSION } from './frame-shape';
export type * from './generated/messages';
export { PartialFrames } from './partial-frames';
export * from './stream-framer';
export * from './meanings';
