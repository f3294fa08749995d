import { EventSchema } from '@tickbridge/archive';
import type { TopicInfo } from '@tickbridge/events';
import { messageOf } from '@tickbridge/kafka';

/** The Confluent wire format: a zero, then the schema's id. */
export const HEADER_BYTES = 5;
/** Only a topic full of foreign records has more ids. */
const MOST_IDS = 1000;

export type FindSchema = (id: number) => Promise<string | null>;

/** Tells which schema wrote each record of a topic. It must account for every byte. */
export class TopicSchemas {
  /** Those of the last value that matched. */
  schema: EventSchema;
  day = 0;
  /** A registry that has lost its data gives an id out again, and older records still bear it. */
  private readonly byId = new Map<number, EventSchema[]>();

  constructor(
    private readonly topic: TopicInfo,
    private readonly find: FindSchema,
  ) {
    this.schema = new EventSchema(topic);
  }

  matches(value: Buffer): boolean {
    for (const schema of this.byId.get(idOf(value)) ?? []) {
      const day = schema.dayOf(value, HEADER_BYTES);
      if (day === null) continue;
      this.schema = schema;
      this.day = day;
      return true;
    }
    return false;
  }

  /** Asks the registry. Null if the value now matches, or else why not. It throws where the registry fails. */
  async learn(value: Buffer): Promise<string | null> {
    const id = idOf(value);
    if (id < 0) return 'it is not Avro in the Confluent wire format';
    const text = await this.find(id);
    if (text === null) return `the registry has no schema ${id}`;
    if (this.byId.size >= MOST_IDS) this.byId.clear();
    const others = (this.byId.get(id) ?? []).filter((known) => known.text !== text);
    try {
      this.byId.set(id, [EventSchema.of(this.topic, text), ...others]);
    } catch (error) {
      return `its schema, ${id}, cannot be archived: ${messageOf(error)}`;
    }
    return this.matches(value) ? null : `it does not match schema ${id}`;
  }
}

function idOf(value: Buffer): number {
  return value.length >= HEADER_BYTES && value[0] === 0 ? value.readInt32BE(1) : -1;
}
