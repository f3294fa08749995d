import { avroTypeOf, type Events, exactAvroOptions, type Topic } from '@tickbridge/events';
import { openRegistry, type RegistrySettings } from '@tickbridge/kafka';
import type { Resolver, Type } from 'avsc';

/** A zero, then the schema's id. */
const HEADER_BYTES = 5;
const MAX_SCHEMAS = 1000;

/** Reads values that any release wrote, as this release's events. */
export class EventDecoder {
  private readonly registry: ReturnType<typeof openRegistry>;
  /** A string says why the schema is of no use. */
  private readonly resolvers = new Map<string, Resolver | string>();

  constructor(settings: RegistrySettings) {
    this.registry = openRegistry(settings, { AVRO: exactAvroOptions() } as Parameters<typeof openRegistry>[1]);
  }

  /** A string says why the value can never be read. It throws where the registry does not answer, which may pass. */
  async decode<T extends Topic>(topic: T, value: Buffer): Promise<Events[T] | string> {
    if (value.length < HEADER_BYTES || value[0] !== 0) return 'it is not in the Confluent wire format';
    const id = value.readInt32BE(1);
    const key = `${topic} ${id}`;
    let resolver = this.resolvers.get(key);
    if (resolver === undefined) {
      if (this.resolvers.size === MAX_SCHEMAS) this.resolvers.clear();
      resolver = await this.resolverOf(topic, id);
      this.resolvers.set(key, resolver);
    }
    if (typeof resolver === 'string') return resolver;
    try {
      return avroTypeOf(topic).fromBuffer(value.subarray(HEADER_BYTES), resolver) as Events[T];
    } catch (error) {
      return `it does not match schema ${id}: ${(error as Error).message}`;
    }
  }

  private async resolverOf(topic: Topic, id: number): Promise<Resolver | string> {
    const written: unknown = await this.registry.getSchema(id).catch((error: Error & { status?: number }) => {
      if (error.status === 404) return null;
      throw new Error(`the registry does not give schema ${id}: ${error.message}`, { cause: error });
    });
    if (written === null) return `the registry has no schema ${id}`;
    try {
      return avroTypeOf(topic).createResolver(written as Type);
    } catch (error) {
      return `schema ${id} is not this topic's: ${(error as Error).message}`;
    }
  }
}
