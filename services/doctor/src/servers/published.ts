import type { Topic, TopicInfo } from '@tickbridge/events';
import {
  type KafkaReader,
  type PartitionOffsets,
  type RegistrySettings,
  surveyIds,
  TopicCursor,
} from '@tickbridge/kafka';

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
    const topic = `${this.prefix}.instruments`;
    if (symbols.size === 0 || !this.existing.has(topic)) return;
    for await (const { records } of (await TopicCursor.open(this.reader, topic)).pages()) {
      for (const { key } of records) symbols.delete(Number(/^(?:optiq|underlying):(\d+)$/.exec(String(key))?.[1]));
      if (symbols.size === 0) return;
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
