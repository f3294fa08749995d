import { TOPICS } from '@tickbridge/events';
import type { IngestConfig } from '@tickbridge/ingest';
import { surveySchemas } from '@tickbridge/kafka';
import { fault, orElse, type Verdict } from '../finding';
import { counted } from '../phrases';

export async function checkRegistry({ registry, prefix }: IngestConfig): Promise<Verdict[]> {
  const schemas = TOPICS.map(({ topic, schema }) => ({ subject: `${prefix}.${topic}-value`, schema }));
  const { registered, problems } = await surveySchemas(registry, schemas);
  const rest = registered < schemas.length ? '; ingest will register the rest' : '';
  return orElse(
    problems.map(({ fact, remedy }) => fault(fact, remedy)),
    `The registry at ${new URL(registry.url).host} has ${registered} of ${counted(schemas.length, 'subject')}, none in conflict${rest}.`,
  );
}
