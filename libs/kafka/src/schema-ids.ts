import { Type } from 'avsc';
import { messageOf } from './kafka-error';
import { registerSchemas, unlessMissing } from './register-schema';
import { openRegistry } from './registry';
import type { RegistrySettings } from './settings';

/** How often a writer asks whether the registry still has its ids. */
export const ID_CHECK_MILLIS = 5000;

/** The library's own HTTP client, which it does not declare. Its `getSchema` would answer from a cache. */
interface SchemaApi {
  find(parameters: { id: number }): Promise<{ data(): { schema: string } }>;
}

export interface SchemaIdsOptions {
  registry: RegistrySettings;
  schemas: readonly { subject: string; schema: object }[];
  checkMillis?: number;
  onLog?(level: 'info' | 'warn' | 'error', text: string): void;
}

/** Gives a reader of the schema that the registry has under an id now, or null if it has none. */
export function schemaFinder(settings: RegistrySettings): (id: number) => Promise<string | null> {
  const { Schema } = (openRegistry(settings) as unknown as { api: { Schema: SchemaApi } }).api;
  return async (id) => (await unlessMissing(Schema.find({ id })))?.data().schema ?? null;
}

/** The ids to write under. A registry may come back empty, or from a backup, and give them to other schemas. */
export class SchemaIds {
  /** How often the registry has been found without them. */
  losses = 0;
  /** Since when the registry has lacked the ids that are in use. */
  private missing: { since: number; reason: string } | null = null;
  /** Since when records that this run has written name ids that the registry has not given back. */
  private orphanedSince: number | null = null;
  /** By schema, the registry's last text that was found to be it. Parsing each anew would hold up the feed. */
  private readonly matched: string[] = [];
  private readonly find: ReturnType<typeof schemaFinder>;
  private timer: NodeJS.Timeout | undefined;
  private isClosed = false;

  private constructor(
    private readonly options: SchemaIdsOptions,
    /** In the schemas' order. */
    public ids: readonly number[],
  ) {
    this.find = schemaFinder(options.registry);
    this.checkLater();
  }

  static async register(options: SchemaIdsOptions): Promise<SchemaIds> {
    return new SchemaIds(options, await registerSchemas(options.registry, options.schemas));
  }

  problems(): { kind: string; text: string; since: number }[] {
    const { missing, orphanedSince } = this;
    const since = orphanedSince ?? missing?.since;
    if (since === undefined) return [];
    const effect =
      missing === null
        ? 'New records have new ids, but consumers cannot read older ones, or read them as another schema.'
        : 'They are not registered again yet, so consumers that start now cannot read any record.';
    return [{ kind: 'SCHEMA_IDS_LOST', text: `The schema registry has lost our schema ids. ${effect}`, since }];
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.timer);
  }

  private checkLater(): void {
    if (this.isClosed) return;
    // A registry that cannot be asked has lost nothing that we know of, and publishing does not need it.
    const check = (): Promise<void> => this.check().catch(() => undefined);
    const { checkMillis = ID_CHECK_MILLIS } = this.options;
    this.timer = setTimeout(() => void check().then(() => this.checkLater()), checkMillis).unref();
  }

  private async check(): Promise<void> {
    const { registry, schemas, onLog } = this.options;
    const lost = await this.firstLost();
    if (this.isClosed) return;
    if (lost === null) return void (this.missing = null);
    if (this.missing === null) {
      this.losses++;
      this.missing = { since: Date.now(), reason: '' };
      onLog?.('error', `The schema registry no longer has ${lost}: registering the schemas again`);
    }
    const { missing, ids: old } = this;
    try {
      this.ids = await registerSchemas(registry, schemas);
    } catch (error) {
      if (missing.reason !== messageOf(error)) onLog?.('error', (missing.reason = messageOf(error)));
      return;
    }
    this.missing = null;
    const changes = schemas.flatMap(({ subject }, at) =>
      old[at] === this.ids[at] ? [] : `${subject} from ${old[at]} to ${this.ids[at]}`,
    );
    if (changes.length === 0) return onLog?.('warn', 'The schemas are registered again, under the ids that they had');
    this.orphanedSince ??= missing.since;
    onLog?.('error', `Schema ids have changed, and older records keep the old ones: ${changes.join(', ')}`);
  }

  private async firstLost(): Promise<string | null> {
    for (const [at, { subject, schema }] of this.options.schemas.entries()) {
      const text = await this.find(this.ids[at]);
      if (text === null || (text !== this.matched[at] && !isSame(text, schema))) {
        return `the schema of ${subject} under id ${this.ids[at]}`;
      }
      this.matched[at] = text;
    }
    return null;
  }
}

/** A registry may give a schema back in other words. */
function isSame(text: string, schema: object): boolean {
  try {
    return Type.forSchema(JSON.parse(text)).equals(Type.forSchema(schema as Type));
  } catch {
    return false;
  }
}
