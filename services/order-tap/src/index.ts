import type { OrderTapOptions, OrderTapResult } from './options';

export { type FrameListener, FrameStreams } from './frame-streams';
export type { OrderTapOptions, OrderTapResult };
export { SegmentTap, type SegmentTapOptions } from './segment-tap';

/** Runs captures through the tap, and resolves once the sink has delivered every event. It loads the servers' clients. */
export async function orderTap(options: OrderTapOptions): Promise<OrderTapResult> {
  return (await import('./tap-run')).orderTap(options);
}
