import type { Topic } from '@tickbridge/events';
import type { KafkaReader, PartitionOffsets } from '@tickbridge/kafka';

/** What any group has published under a prefix. It reads only keys, so it needs no registry. */
export class Published {
  constructor(
    private readonly reader: KafkaReader,
    private readonly prefix: string,
    /** The names of the topics that exist. */
    private readonly existing: ReadonlySet<string>,
  ) {}

  async hasRecords(topic: Topic): Promise<boolean> {
    return (await this.offsets(topic)).some(({ earliest, latest }) => latest > earliest);
  }

  /** Removes the symbol indexes that have standing data, and stops reading once none is left. */
  async strikeDefined(symbols: Set<number>): Promise<void> {
    for (const { partition, earliest, latest } of await this.offsets('instruments')) {
      for (let offset = earliest; offset < latest && symbols.size > 0;) {
        const [{ records, nextOffset }] = await this.reader.fetch(
          `${this.prefix}.instruments`,
          [{ partition, offset }],
          0,
        );
        for (const { key } of records) symbols.delete(Number(/^(?:optiq|underlying):(\d+)$/.exec(String(key))?.[1]));
        // The topic was cut or made again meanwhile.
        if (nextOffset <= offset) break;
        offset = nextOffset;
      }
    }
  }

  private async offsets(topic: Topic): Promise<PartitionOffsets[]> {
    return this.existing.has(`${this.prefix}.${topic}`) ? this.reader.offsets(`${this.prefix}.${topic}`) : [];
  }
}
