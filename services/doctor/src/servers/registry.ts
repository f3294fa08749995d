import type { IngestConfig } from '@tickbridge/config';
import { subjectsOf, TOPICS } from '@tickbridge/events';
import { messageOf, surveySchemas } from '@tickbridge/kafka';
import { fault, orElse, unknown, type Verdict, warning } from '../finding';
import { counted, listed } from '../phrases';
import type { Published } from './published';

/** Without what is `published`, no record's id is checked. */
export async function checkRegistry(
  { registry, prefix }: IngestConfig,
  published: Published | null,
): Promise<Verdict[]> {
  const schemas = subjectsOf(prefix, TOPICS);
  const { missing, problems } = await surveySchemas(registry, schemas);
  const verdicts = problems.map(({ fact, remedy }) => fault(fact, remedy));
  if (problems.length === 0 && published !== null) verdicts.push(...(await checkIds(published, registry)));
  const rest = missing.length > 0 ? `; ingest will register ${listed(missing)}` : '';
  return orElse(
    verdicts,
    `The registry at ${new URL(registry.url).host} has ${schemas.length - missing.length} of ${counted(schemas.length, 'subject')}, none in conflict${rest}.`,
  );
}

async function checkIds(published: Published, registry: IngestConfig['registry']): Promise<Verdict[]> {
  const verdicts: Verdict[] = [];
  try {
    for (const topic of TOPICS) {
      const lost = await published.lostIds(topic, registry);
      if (lost !== null) verdicts.push((lost.ofNewest ? fault : warning)(lost.fact, lost.remedy));
    }
  } catch (error) {
    verdicts.push(
      unknown(`The subjects fit, but the ids of published records cannot be checked: ${messageOf(error)}.`),
    );
  }
  return verdicts;
}
