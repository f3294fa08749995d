import { lastCommit } from './commit-log';

/** The names of the marks that `archive` commits. */
export const MARK = {
  /** The next offset to read. */
  offset: (topic: string, partition: number): string => `offset:${topic}:${partition}`,
  /** The newest record that was read, by which a topic that was made anew is told from the old one. */
  anchor: (topic: string, partition: number): string => `anchor:${topic}:${partition}`,
  /** Every topic's records that were written before this time, in milliseconds since 1970, are in the files. */
  complete: (partition: number): string => `complete:${partition}`,
  partitions: 'partitions',
  /** Its value is a `Loss` as JSON. */
  loss: ({ topic, partition, from }: Loss): string => `loss:${topic}:${partition}:${from}`,
} as const;

/** Records that `archive` never got, since they had expired or could not be read. */
export interface Loss {
  readonly topic: string;
  readonly partition: number;
  /** Their offsets are from `first` to before `end`. */
  first: number;
  end: number;
  /** Their times are within these, in milliseconds since 1970. */
  readonly from: number;
  until: number;
}

export function lossesOf(directory: string, prefix: string): Loss[] {
  const marks = Object.entries(lastCommit(directory, prefix).marks);
  return marks.flatMap(([key, value]) => (key.startsWith('kafka:loss:') ? (JSON.parse(value) as Loss) : []));
}

/**
 * The archive has all that was written to Kafka before this time, in nanoseconds since 1970: 0 until every partition has
 * caught up once. Null if `archive` has never written there.
 */
export async function completeUntil(directory: string, prefix: string): Promise<bigint | null> {
  const { marks } = lastCommit(directory, prefix);
  const length = Number(marks[`kafka:${MARK.partitions}`] ?? 0);
  const times = Array.from({ length }, (_, partition) => Number(marks[`kafka:${MARK.complete(partition)}`] ?? 0));
  return length === 0 ? null : BigInt(Math.min(...times)) * 1_000_000n;
}
