import { openRegistry } from './registry';
import { diagnose, type Diagnosis, LEVEL, subjectApiOf, unlessMissing } from './register-schema';
import type { RegistrySettings } from './settings';

export interface SchemaSurvey {
  /** How many of the subjects have a version. */
  registered: number;
  problems: Diagnosis[];
}

/** What `registerSchemas` would meet, found without changing anything. It stops at a failure of the registry itself. */
export async function surveySchemas(
  settings: RegistrySettings,
  schemas: readonly { subject: string; schema: object }[],
): Promise<SchemaSurvey> {
  const api = subjectApiOf(openRegistry(settings));
  const survey: SchemaSurvey = { registered: 0, problems: [] };
  let asked = schemas[0].subject;
  const report = (error: unknown): unknown => survey.problems.push(diagnose(error, settings.url, asked));
  try {
    // A missing subject and a wrong path are both a 404, and only this tells them apart.
    const subjects = (await api.all()).data();
    if (!Array.isArray(subjects)) throw Object.assign(new Error('its answer is no list of subjects'), { status: 404 });
    for (const { subject, schema } of schemas) {
      asked = subject;
      const level = (await unlessMissing(api.config({ subject })))?.data().compatibilityLevel ?? LEVEL;
      if (level !== LEVEL && level !== 'NONE') {
        report({ name: 'ConfluentSchemaRegistryCompatibilityError', message: `its compatibility is ${level}` });
      }
      if (!subjects.includes(subject)) continue;
      survey.registered++;
      const answer = await api.compatible({ subject, body: { schema: JSON.stringify(schema) } });
      if (!answer.data().is_compatible) report({ status: 409, message: 'the latest' });
    }
  } catch (error) {
    report(error);
  }
  return survey;
}
