import { avroTypeOf, type Events, exactAvroOptions, type Topic } from '@tickbridge/events';
import { KafkaError, type KafkaRecord, messageOf, openRegistry } from '@tickbridge/kafka';
import type { Resolver, Type } from 'avsc';
import { type KafkaServers, prefixOf } from './servers';

/** The Confluent wire format: a zero, then the schema's id. */
const HEADER_BYTES = 5;

/** Reads one topic's records into this release's types, whichever release's schema wrote them. */
export class EventDecoder<T extends Topic> {
  /** With its prefix. */
  readonly topic: string;
  private readonly type: Type;
  private readonly registry: ReturnType<typeof openRegistry>;
  private readonly resolvers = new Map<number, Resolver>();

  constructor(
    private readonly servers: KafkaServers,
    topic: T,
  ) {
    this.topic = `${prefixOf(servers)}.${topic}`;
    this.type = avroTypeOf(topic);
    this.registry = openRegistry(servers.registry, { AVRO: exactAvroOptions() } as Parameters<typeof openRegistry>[1]);
  }

  /** Fetches the schemas that these records need. */
  async prepare(records: readonly KafkaRecord[]): Promise<void> {
    for (const { value } of records) {
      const id = schemaIdOf(value);
      if (id !== null && !this.resolvers.has(id)) this.resolvers.set(id, await this.resolve(id));
    }
  }

  decode({ value, offset }: KafkaRecord, partition: number): Events[T] {
    try {
      const resolver = this.resolvers.get(schemaIdOf(value) ?? -1);
      if (value === null || resolver === undefined) throw new Error('it is not Avro in the Confluent wire format');
      return this.type.fromBuffer(value.subarray(HEADER_BYTES), resolver) as Events[T];
    } catch (error) {
      const place = `${this.topic}, partition ${partition}, offset ${offset}`;
      throw new KafkaError(`cannot read the record at ${place}: ${messageOf(error)}`, { permanent: true });
    }
  }

  private async resolve(id: number): Promise<Resolver> {
    const { host } = new URL(this.servers.registry.url);
    const written: unknown = await this.registry.getSchema(id).catch((error: { status?: number }) => {
      // A schema that was never there, or is denied us, will not come by asking again.
      const permanent = [401, 403, 404].includes(error.status ?? 0);
      const problem = `cannot get schema ${id} of ${this.topic} from the registry at ${host}: ${messageOf(error)}`;
      throw new KafkaError(problem, { permanent });
    });
    try {
      return this.type.createResolver(written as Type);
    } catch (error) {
      const problem = `schema ${id} in the registry at ${host} is not one of ${this.topic}: ${messageOf(error)}`;
      throw new KafkaError(problem, { permanent: true });
    }
  }
}

function schemaIdOf(value: Buffer | null): number | null {
  return value !== null && value.length >= HEADER_BYTES && value[0] === 0 ? value.readInt32BE(1) : null;
}
