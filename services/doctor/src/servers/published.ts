import type { Topic, TopicInfo } from '@tickbridge/events';
import { type KafkaReader, type PartitionOffsets, type RegistrySettings, surveyIds } from '@tickbridge/kafka';

/** What any group has published under a prefix. It decodes no value. */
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

  /** Null unless the topic has records under an id that the registry has lost. */
  async lostIds({ topic, schema }: TopicInfo, registry: RegistrySettings): ReturnType<typeof surveyIds> {
    const name = `${this.prefix}.${topic}`;
    return this.existing.has(name) ? surveyIds(this.reader, registry, name, schema.name) : null;
  }

  private async offsets(topic: Topic): Promise<PartitionOffsets[]> {
    return this.existing.has(`${this.prefix}.${topic}`) ? this.reader.offsets(`${this.prefix}.${topic}`) : [];
  }
}
