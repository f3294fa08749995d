import type { Doubt, InstrumentDay } from '@tickbridge/trades';

/** A trade's report, or the figure that counts it, may be published this much later, as by another group. */
export const SETTLING_NANOS = 2_000_000_000n;

/** One prefix's trading day, in Kafka or in an archive. */
export interface DayRecords {
  /** For messages. */
  readonly name: string;
  /** Those that the feed topic speaks of. */
  readonly channels: readonly number[];
  /** While the day goes on, the time before which all has come. */
  readonly until: bigint | null;
  /** Each that has a trade, a report or a figure. */
  instruments(): AsyncIterable<InstrumentDay>;
  doubtsOf(channel: number): Promise<readonly Doubt[]>;
  close(): Promise<void>;
}
