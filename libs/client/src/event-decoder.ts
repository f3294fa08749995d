import { avroTypeOf, type Events, exactAvroOptions, type Topic } from '@tickbridge/events';
import { KafkaError, messageOf, openRegistry } from '@tickbridge/kafka';
import type { Resolver, Type } from 'avsc';
import { type KafkaServers, prefixOf } from './servers';

/** The Confluent wire format: a zero, then the schema's id. */
const HEADER_BYTES = 5;
/** Past this many ids, which only a topic full of foreign records has, the known ones are forgotten. */
const MAX_SCHEMAS = 1000;

/** Reads one topic's values into this release's types, whichever release's schema wrote them. */
export class EventDecoder<T extends Topic> {
  /** With its prefix. */
  readonly topic: string;
  private readonly type: Type;
  private readonly registry: ReturnType<typeof openRegistry>;
  private readonly host: string;
  /** A string says why the schema is of no use. */
  private readonly resolvers = new Map<number, Resolver | string>();

  constructor(servers: Pick<KafkaServers, 'registry' | 'prefix'>, topic: T) {
    this.topic = `${prefixOf(servers)}.${topic}`;
    this.type = avroTypeOf(topic);
    this.registry = openRegistry(servers.registry, { AVRO: exactAvroOptions() } as Parameters<typeof openRegistry>[1]);
    this.host = new URL(servers.registry.url).host;
  }

  /** The event, or why the value can never be read. It throws where the registry fails, which may pass. */
  async read(value: Buffer): Promise<Events[T] | string> {
    await this.prepare([{ value }]);
    return this.attempt(value);
  }

  /** Fetches the topic's latest schema ahead of need, against a later outage. It never throws. */
  async prefetch(): Promise<void> {
    try {
      const id = await this.registry.getLatestSchemaId(`${this.topic}-value`);
      this.resolvers.set(id, await this.resolve(id));
    } catch {
      // The first record that needs the schema asks again, and reports the failure.
    }
  }

  /** Fetches the schemas that these records need, for `decode`. */
  async prepare(records: readonly { value: Buffer | null }[]): Promise<void> {
    if (this.resolvers.size >= MAX_SCHEMAS) this.resolvers.clear();
    for (const { value } of records) {
      const id = schemaIdOf(value);
      if (id !== null && !this.resolvers.has(id)) this.resolvers.set(id, await this.resolve(id));
    }
  }

  /** Reads a prepared record, or throws an error that names its place. */
  decode({ value, offset }: { value: Buffer | null; offset: bigint }, partition: number): Events[T] {
    const event = this.attempt(value);
    if (typeof event !== 'string') return event;
    const place = `${this.topic}, partition ${partition}, offset ${offset}`;
    throw new KafkaError(`cannot read the record at ${place}: ${event}`, { permanent: true });
  }

  private attempt(value: Buffer | null): Events[T] | string {
    const id = schemaIdOf(value);
    if (value === null || id === null) return 'it is not Avro in the Confluent wire format';
    const resolver = this.resolvers.get(id) ?? `schema ${id} has not been fetched`;
    if (typeof resolver === 'string') return resolver;
    try {
      return this.type.fromBuffer(value.subarray(HEADER_BYTES), resolver) as Events[T];
    } catch (error) {
      return `it does not match schema ${id}: ${messageOf(error)}`;
    }
  }

  private async resolve(id: number): Promise<Resolver | string> {
    let written: unknown;
    try {
      written = await this.registry.getSchema(id);
    } catch (error) {
      const { status } = error as { status?: number };
      const problem = `cannot get schema ${id} of ${this.topic} from the registry at ${this.host}: ${messageOf(error)}`;
      if (status === 404) return problem;
      throw new KafkaError(problem, { permanent: status === 401 || status === 403 });
    }
    try {
      return this.type.createResolver(written as Type);
    } catch (error) {
      return `schema ${id} in the registry at ${this.host} is not one of ${this.topic}: ${messageOf(error)}`;
    }
  }
}

function schemaIdOf(value: Buffer | null): number | null {
  return value !== null && value.length >= HEADER_BYTES && value[0] === 0 ? value.readInt32BE(1) : null;
}
