/** The real-time channels. The last two are optional. */
export const CHANNELS = { orders: 10089, levels: 10090, reference: 10091, retail: 10092, mirror: 10093 } as const;

/** Added to a real-time channel's id, it gives its snapshot channel's. */
export const SNAPSHOT_OFFSET = 10_000;

export interface ChannelChoice {
  /** The retail book of every share, on a channel of its own. */
  retail: boolean;
  /** The order channel's instruments once more, by level. */
  mirror: boolean;
}

export function channelIds({ retail, mirror }: Partial<ChannelChoice>): number[] {
  const optional = [...(retail ? [CHANNELS.retail] : []), ...(mirror ? [CHANNELS.mirror] : [])];
  return [CHANNELS.orders, CHANNELS.levels, CHANNELS.reference, ...optional];
}
