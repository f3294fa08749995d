import type { TransactionStart } from '@tickbridge/kafka';

const OF_TRADES = /\.(trades|trade-reports)$/;

/** Where this run last wrote in each partition. An offset that is given out again shows that records were lost there. */
export class PartitionMarks {
  /** The topics that have lost records, until consumers have been told. */
  readonly short = new Set<string>();
  private readonly marks = new Map<string, number[]>();

  get lacksTrades(): boolean {
    return [...this.short].some((topic) => OF_TRADES.test(topic));
  }

  get fault(): string {
    return `Kafka has lost records of ${[...this.short].join(', ')} that it had committed`;
  }

  committed(starts: readonly TransactionStart[]): void {
    for (const { topic, partition, offset } of starts) {
      const marks = this.marks.get(topic) ?? [];
      if (offset <= marks[partition]) this.short.add(topic);
      marks[partition] = offset;
      this.marks.set(topic, marks);
    }
  }

  /** The ledger has told of the loss, or another run has led since. */
  forget(): void {
    this.marks.clear();
  }
}
