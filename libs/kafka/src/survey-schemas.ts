import { openRegistry } from './registry';
import {
  diagnose,
  type Diagnosis,
  isDenied,
  LEVEL,
  lookUp,
  registrationRemedy,
  subjectApiOf,
  unlessMissing,
} from './register-schema';
import type { RegistrySettings } from './settings';

export interface SchemaSurvey {
  /** The subjects that lack their schema. */
  missing: string[];
  problems: Diagnosis[];
}

/** What `registerSchemas` would meet, found without changing anything. It stops at a failure of the registry itself. */
export async function surveySchemas(
  settings: RegistrySettings,
  schemas: readonly { subject: string; schema: object }[],
): Promise<SchemaSurvey> {
  const api = subjectApiOf(openRegistry(settings));
  const survey: SchemaSurvey = { missing: [], problems: [] };
  let asked = schemas[0].subject;
  const report = (error: unknown): unknown => survey.problems.push(diagnose(error, settings.url, asked));
  try {
    // A missing subject and a wrong path are both a 404, and only this tells them apart.
    const subjects = (await unlessDenied(api.all()))?.data() ?? [];
    if (!Array.isArray(subjects)) throw Object.assign(new Error('its answer is no list of subjects'), { status: 404 });
    for (const { subject, schema: parsed } of schemas) {
      asked = subject;
      const level = (await unlessDenied(unlessMissing(api.config({ subject }))))?.data().compatibilityLevel ?? LEVEL;
      if (level !== LEVEL && level !== 'NONE') {
        report({ name: 'ConfluentSchemaRegistryCompatibilityError', message: `its compatibility is ${level}` });
      }
      const schema = JSON.stringify(parsed);
      if ((await lookUp(api, subject, schema)) !== undefined) continue;
      survey.missing.push(subject);
      if (!subjects.includes(subject)) continue;
      const answer = await unlessDenied(api.compatible({ subject, body: { schema } }));
      if (answer?.data().is_compatible === false) report({ status: 409, message: 'the latest' });
    }
    const [subject] = survey.missing;
    // No registry can take a list for a schema, so nothing is stored. One that denies the right says that instead.
    if (subject !== undefined && (await api.register({ subject, body: [] }).then(() => false, isDenied))) {
      const fact = `This account may not register schemas, and these subjects lack this release's: ${survey.missing.join(', ')}.`;
      survey.problems.push({ fact, remedy: registrationRemedy(subject) });
    }
  } catch (error) {
    report(error);
  }
  return survey;
}

/** For what an account that may only look schemas up can do without. */
function unlessDenied<T>(request: Promise<T>): Promise<T | undefined> {
  return request.catch((error: unknown) => (isDenied(error) ? undefined : Promise.reject(error)));
}
