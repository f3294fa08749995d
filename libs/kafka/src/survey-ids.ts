import type { KafkaRecord } from './batch-decoder';
import type { KafkaReader } from './reader';
import type { Diagnosis } from './register-schema';
import { schemaFinder } from './schema-ids';
import type { RegistrySettings } from './settings';
import { TopicCursor } from './topic-cursor';

/** Markers take offsets too, so a partition's newest record lies a little before its end. */
const NEWEST_OFFSETS = 20n;
/** A topic with more ids than this holds another program's records. */
const MOST_IDS = 20;

/**
 * Looks at a topic's oldest and newest records for ids that the registry lacks, or has given to a schema of another
 * name. It is `ofNewest` if the topic's last record is among them.
 */
export async function surveyIds(
  reader: KafkaReader,
  settings: RegistrySettings,
  topic: string,
  schemaName: string,
): Promise<(Diagnosis & { ofNewest: boolean }) | null> {
  const times = new Map<number, { from: number; until: number }>();
  const note = ({ value, timestamp }: KafkaRecord): void => {
    if (value === null || value.length < 5 || value[0] !== 0) return;
    const id = value.readInt32BE(1);
    const { from = timestamp, until = timestamp } = times.get(id) ?? {};
    times.set(id, { from: Math.min(from, timestamp), until: Math.max(until, timestamp) });
  };
  const newest = await TopicCursor.open(reader, topic, { from: ({ latest }) => latest - NEWEST_OFFSETS });
  for await (const { records } of newest.pages()) records.forEach(note);
  // One fetch is a sample of the oldest, whose partitions all began together.
  for (const { records } of await (await TopicCursor.open(reader, topic)).read(0)) records.forEach(note);

  const find = schemaFinder(settings);
  const lost: { id: number; from: number; until: number }[] = [];
  for (const [id, span] of [...times].slice(0, MOST_IDS)) {
    if (nameOf(await find(id)) !== schemaName) lost.push({ id, ...span });
  }
  if (lost.length === 0) return null;
  const last = Math.max(...[...times.values()].map(({ until }) => until));
  const since = new Date(Math.min(...lost.map(({ from }) => from))).toISOString();
  const ids = lost.map(({ id }) => id).join(', ');
  return {
    fact: `Topic ${topic} has records from ${since} on with schema id ${ids}, which the registry lacks or has given to another schema.`,
    remedy: "Consumers cannot read them: restore the registry's data, as the runbook says.",
    ofNewest: lost.some(({ until }) => until === last),
  };
}

function nameOf(schema: string | null): string | undefined {
  try {
    return (JSON.parse(schema ?? '{}') as { name?: string }).name?.split('.').at(-1);
  } catch {
    // A schema that is not Avro.
    return undefined;
  }
}
