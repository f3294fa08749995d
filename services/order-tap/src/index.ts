export { FrameStreams } from './frame-streams';
export type { OrderTapOptions, OrderTapResult } from './options';
export { SegmentTap, type SegmentTapOptions } from './segment-tap';
export { orderTap } from './tap-run';
