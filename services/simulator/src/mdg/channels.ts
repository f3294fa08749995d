/** The real-time channels. All but the first three are optional. */
export const CHANNELS = {
  orders: 10089,
  levels: 10090,
  reference: 10091,
  retail: 10092,
  mirror: 10093,
  slow: 10094,
  bbo: 10095,
} as const;

/** Added to a real-time channel's id, it gives its snapshot channel's. */
export const SNAPSHOT_OFFSET = 10_000;

export interface ChannelChoice {
  /** The retail book of every share, on a channel of its own. */
  retail: boolean;
  /** The order channel's instruments once more, by level. */
  mirror: boolean;
  /** The level channel at a slower speed. The two share a snapshot channel. */
  slow: boolean;
  /** The level channel's instruments once more, with no depth. */
  bbo: boolean;
}

export const OPTIONAL_CHANNELS = ['retail', 'mirror', 'slow', 'bbo'] as const;

export function channelIds(choice: Partial<ChannelChoice>): number[] {
  const optional = OPTIONAL_CHANNELS.filter((name) => choice[name]).map((name) => CHANNELS[name]);
  return [CHANNELS.orders, CHANNELS.levels, CHANNELS.reference, ...optional];
}

export const snapshotIdOf = (id: number): number => (id === CHANNELS.slow ? CHANNELS.levels : id) + SNAPSHOT_OFFSET;

/** Whether it repeats another channel's instruments. */
export const isRepeat = (id: number): boolean => id === CHANNELS.mirror || id === CHANNELS.slow || id === CHANNELS.bbo;
