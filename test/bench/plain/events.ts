import { type Envelope, EventLog, Int64, type Topic, TOPICS, type TopicWriter } from '@tickbridge/events';

type Fields = Record<string, unknown>;
type Copier = (from: Fields, into: Fields) => Fields;
interface AvroField {
  name: string;
  type: unknown;
}

const ENVELOPE_FIELDS = 15;
const plain = (value: unknown): unknown => (value instanceof Int64 ? value.toBigInt() : (value ?? null));

/** Generated, so that the baseline pays for making its objects but not for finding out their shape. */
function copierOf(fields: readonly AvroField[]): Copier {
  const items: ((item: unknown) => unknown)[] = [];
  const statements = fields.map(({ name, type }) => {
    const list = (type as { items?: { fields?: AvroField[] } }).items;
    if (list === undefined) return `into.${name} = plain(from.${name});`;
    const copy = list.fields && copierOf(list.fields);
    items.push(copy ? (item) => copy(item as Fields, {}) : plain);
    return `into.${name} = []; for (let i = 0; i < (from.${name}?.length ?? 0); i++) into.${name}.push(items[${items.length - 1}](from.${name}.at(i)));`;
  });
  return new Function('plain', 'items', `return (from, into) => { ${statements.join('\n')} return into; }`)(
    plain,
    items,
  ) as Copier;
}

/** Takes the pipeline's events as ordinary objects with BigInts, where the product would encode them. */
export class PlainEvents extends EventLog {
  events: { topic: Topic; event: Fields }[] = [];
  private readonly copiers = TOPICS.map(({ schema: { fields } }) => ({
    envelope: copierOf(fields.slice(0, ENVELOPE_FIELDS)),
    body: copierOf(fields.slice(ENVELOPE_FIELDS)),
  }));

  constructor() {
    super(() => undefined);
  }

  override append<Body>(writer: TopicWriter<Body>, envelope: Envelope, body: Body): void {
    const copier = this.copiers[writer.number];
    this.events.push({
      topic: writer.topic,
      event: copier.body(body as Fields, copier.envelope(envelope as unknown as Fields, {})),
    });
  }
}
