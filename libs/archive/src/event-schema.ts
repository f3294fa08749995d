import { crc32 } from '@node-rs/crc32';
import { AvroReader, type TopicInfo } from '@tickbridge/events';
import { columnsOf, DAY_FIELD, fieldOf } from './columns';
import { compileShredder, type Shredder } from './parquet/shredder';

/** 9999-12-31, the last that a folder's name can hold. */
const LAST_DAY = 2_932_896;
const reader = new AvroReader();

/** A schema that a topic's events were written with: this release's, or another's. */
export class EventSchema {
  readonly fingerprint: number;
  private check: Shredder | undefined;

  constructor(
    readonly topic: TopicInfo,
    readonly text = JSON.stringify(topic.schema),
  ) {
    this.fingerprint = crc32(text) | 0;
  }

  /** Throws unless the text is a schema of this topic that can be archived. */
  static of(topic: TopicInfo, text: string): EventSchema {
    const schema = JSON.parse(text) as { type: string; name?: string };
    const { children = [] } = fieldOf(schema);
    const isEvent = children[0]?.name === 'instrumentId' && children.some(({ name }) => name === DAY_FIELD);
    if (!isEvent || schema.name?.split('.').pop() !== topic.schema.name) throw new Error('it is of another record');
    columnsOf(topic.schema, schema);
    return new EventSchema(topic, text);
  }

  /** The trading day of the event that fills `bytes` from `start`, or null if they are no such event. */
  dayOf(bytes: Buffer, start: number): number | null {
    this.check ??= compileShredder(fieldOf(JSON.parse(this.text)));
    try {
      const day = this.check(reader.reset(bytes, start));
      return reader.position === bytes.length && day >= 0 && day <= LAST_DAY ? day : null;
    } catch (error) {
      if (error instanceof RangeError) return null;
      throw error;
    }
  }
}
