import { avroTypeOf, decodeEvent, type Events, exactAvroOptions, type Topic } from '@tickbridge/events';
import { KafkaError, messageOf, openRegistry } from '@tickbridge/kafka';
import type { Type } from 'avsc';
import { type KafkaServers, prefixOf } from './servers';

/** The Confluent wire format: a zero, then the schema's id. */
export const HEADER_BYTES = 5;
/** Past this many ids, which only a topic full of foreign records has, the known ones are forgotten. */
const MAX_SCHEMAS = 1000;
/** The registry is asked about an id at most this often. */
const ASK_MILLIS = 1000;

type Reader = (value: Buffer) => unknown;

interface Schemas {
  /** By the schema's text. A registry that has lost its data gives an id out again, and older records still bear it. */
  readonly readers: Map<string, Reader>;
  /** The id has only ever meant this release's schema. */
  readonly isCurrent: boolean;
  /** Why the registry's last answer was of no use. */
  fault: string | null;
  askedAt: number;
}

interface Value {
  value: Buffer | null;
  writer?: string;
}

/**
 * Reads one topic's values into this release's types, whichever release's schema wrote them. A schema must bear the
 * name of the topic's record and account for every byte, so an id that has changed its meaning is noticed.
 */
export class EventDecoder<T extends Topic> {
  /** With its prefix. */
  readonly topic: string;
  private readonly type: Type;
  private readonly readCurrent: Reader;
  private readonly registry: ReturnType<typeof openRegistry>;
  private readonly host: string;
  private readonly schemas = new Map<number, Schemas>();
  /** One writer means one schema by an id, so only its first record need be tried. */
  private readonly tried: { id: number | null; writer?: string } = { id: null };

  constructor(servers: Pick<KafkaServers, 'registry' | 'prefix'>, topic: T) {
    this.topic = `${prefixOf(servers)}.${topic}`;
    this.type = avroTypeOf(topic);
    this.readCurrent = (value) => decodeEvent(topic, value, HEADER_BYTES);
    this.registry = openRegistry(servers.registry, { AVRO: exactAvroOptions() } as Parameters<typeof openRegistry>[1]);
    this.host = new URL(servers.registry.url).host;
  }

  /** The event, or why the value cannot be read. It throws where the registry fails, which may pass. */
  async read(value: Buffer): Promise<Events[T] | string> {
    const event = this.attempt(value);
    if (typeof event !== 'string') return event;
    await this.ask(schemaIdOf(value));
    return this.attempt(value);
  }

  /** Fetches the topic's latest schema ahead of need, against a later outage. It never throws. */
  async prefetch(): Promise<void> {
    try {
      await this.ask(await this.registry.getLatestSchemaId(`${this.topic}-value`));
    } catch {
      // The first record that needs the schema asks again, and reports the failure.
    }
  }

  /** Fetches the schemas that these records need, for `decode`. */
  async prepare(records: readonly Value[]): Promise<void> {
    const { tried } = this;
    for (const { value, writer } of records) {
      const id = schemaIdOf(value);
      if (value === null || (id === tried.id && writer === tried.writer)) continue;
      if (typeof (await this.read(value)) !== 'string') Object.assign(tried, { id, writer });
    }
  }

  /** Reads a prepared record, or throws an error that names its place. */
  decode({ value, offset }: Value & { offset: bigint }, partition: number): Events[T] {
    const event = this.attempt(value);
    if (typeof event !== 'string') return event;
    this.tried.id = null;
    const place = `${this.topic}, partition ${partition}, offset ${offset}`;
    throw new KafkaError(`cannot read the record at ${place}: ${event}`, { permanent: true });
  }

  /** Whether a prepared value's id names this release's schema, so that a view can read it. */
  isCurrent(value: Buffer): boolean {
    return this.schemas.get(schemaIdOf(value) ?? -1)?.isCurrent === true;
  }

  /** A prepared record's Avro in this release's schema, without the header. It throws as `decode` does. */
  currentAvro(record: { value: Buffer; offset: bigint }, partition: number): Buffer {
    const event = this.decode(record, partition);
    return this.isCurrent(record.value) ? record.value.subarray(HEADER_BYTES) : this.type.toBuffer(event);
  }

  private attempt(value: Buffer | null): Events[T] | string {
    const id = schemaIdOf(value);
    if (value === null || id === null) return 'it is not Avro in the Confluent wire format';
    const schemas = this.schemas.get(id);
    let fault: string | undefined;
    for (const read of schemas?.readers.values() ?? []) {
      try {
        return read(value) as Events[T];
      } catch (error) {
        fault = `it does not match schema ${id}: ${messageOf(error)}`;
      }
    }
    return schemas?.fault ?? fault ?? `schema ${id} has not been fetched`;
  }

  private async ask(id: number | null): Promise<void> {
    if (id === null || performance.now() - (this.schemas.get(id)?.askedAt ?? -Infinity) < ASK_MILLIS) return;
    const written = await this.fetchSchema(id);
    if (this.schemas.size >= MAX_SCHEMAS) this.schemas.clear();
    const readers = this.schemas.get(id)?.readers ?? new Map<string, Reader>();
    let fault = typeof written === 'string' ? written : null;
    try {
      if (typeof written !== 'string') readers.set(JSON.stringify(written), this.readerOf(written));
    } catch (error) {
      fault = `schema ${id} in the registry at ${this.host} is not one of ${this.topic}: ${messageOf(error)}`;
    }
    const isCurrent = readers.size === 1 && [...readers.values()][0] === this.readCurrent;
    this.schemas.set(id, { readers, isCurrent, fault, askedAt: performance.now() });
  }

  /** The generated reader knows only this release's schema. */
  private readerOf(written: Type): Reader {
    if (written.equals(this.type)) return this.readCurrent;
    const resolver = this.type.createResolver(written);
    return (value) => this.type.fromBuffer(value.subarray(HEADER_BYTES), resolver);
  }

  /** A string says that the registry has no such schema. */
  private async fetchSchema(id: number): Promise<Type | string> {
    this.registry.cache.clear();
    try {
      return (await this.registry.getSchema(id)) as unknown as Type;
    } catch (error) {
      const { status } = error as { status?: number };
      const problem = `cannot get schema ${id} of ${this.topic} from the registry at ${this.host}: ${messageOf(error)}`;
      if (status === 404) return problem;
      throw new KafkaError(problem, { permanent: status === 401 || status === 403 });
    }
  }
}

function schemaIdOf(value: Buffer | null): number | null {
  return value !== null && value.length >= HEADER_BYTES && value[0] === 0 ? value.readInt32BE(1) : null;
}
