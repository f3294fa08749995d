/** One partition of one topic. */
export interface Place {
  readonly topic: string;
  readonly partition: number;
}

/** Where a transaction's first record in a partition lies. */
export interface TransactionStart extends Place {
  readonly offset: number;
}

/** Keeps the order of each topic's items. */
export function byTopic<T extends Place>(items: readonly T[]): T[][] {
  const topics = new Map<string, T[]>();
  for (const item of items) {
    const partitions = topics.get(item.topic);
    if (partitions === undefined) topics.set(item.topic, [item]);
    else partitions.push(item);
  }
  return [...topics.values()];
}
