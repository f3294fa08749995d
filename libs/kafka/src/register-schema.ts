import { COMPATIBILITY, type SchemaRegistry, SchemaType } from '@kafkajs/confluent-schema-registry';
import { messageOf } from './kafka-error';
import { openRegistry } from './registry';
import { retry } from './retry';
import type { RegistrySettings } from './settings';

export const LEVEL = COMPATIBILITY.FULL_TRANSITIVE;
/** How often a clash is put down to another process that is registering the same subject. A try may take seconds. */
const CLASHES = 16;
/** How long a busy registry is tried. Apicurio may give the loser of a clash a 500, after seconds of waiting for a lock. */
const BUSY_MILLIS = 30_000;
const BUSY_STATUSES: readonly unknown[] = [429, 500, 502, 503, 504];
const DELAYS = { firstMillis: 50, longestMillis: 2000 };

/** The library's own HTTP client, which it does not declare. */
interface SubjectApi {
  all(): Promise<{ data(): unknown }>;
  compatible(parameters: {
    subject: string;
    body: { schema: string };
  }): Promise<{ data(): { is_compatible: boolean } }>;
  config(parameters: { subject: string }): Promise<{ data(): { compatibilityLevel: string } }>;
  updateConfig(parameters: { subject: string; body: { compatibility: string } }): Promise<unknown>;
  registered(parameters: { subject: string; body: { schema: string } }): Promise<{ data(): { id: number } }>;
  register(parameters: { subject: string; body: unknown }): Promise<unknown>;
  latestVersion(parameters: { subject: string }): Promise<unknown>;
}

export interface Diagnosis {
  fact: string;
  remedy: string;
}

export function subjectApiOf(registry: SchemaRegistry): SubjectApi {
  return (registry as unknown as { api: { Subject: SubjectApi } }).api.Subject;
}

/** Registers Avro schemas under full transitive compatibility, and returns their ids in the same order. */
export async function registerSchemas(
  settings: RegistrySettings,
  schemas: readonly { subject: string; schema: object }[],
): Promise<number[]> {
  const registry = openRegistry(settings);
  const ids: number[] = [];
  for (const { subject, schema } of schemas) {
    try {
      let clashes = 0;
      const mayPass = (error: unknown): boolean => isBusy(error) || (mayBeRace(error) && clashes++ < CLASHES);
      ids.push(
        await retry(BUSY_MILLIS, mayPass, () => registerOrFind(registry, subject, JSON.stringify(schema)), DELAYS),
      );
    } catch (error) {
      const { fact, remedy } = diagnose(error, settings.url, subject);
      // eslint-disable-next-line preserve-caught-error -- The library's error holds the request's credentials.
      throw new Error(`${fact} ${remedy}`);
    }
  }
  return ids;
}

/** A registry that is read-only, or is so to this account, will do if it has the schema already. */
async function registerOrFind(registry: SchemaRegistry, subject: string, schema: string): Promise<number> {
  try {
    return await register(registry, subject, schema);
  } catch (error) {
    if (!isReadOnly(error) && !isDenied(error)) throw error;
    const id = await lookUp(subjectApiOf(registry), subject, schema);
    if (id === undefined) throw Object.assign(error as Error, { isMissing: true });
    return id;
  }
}

export async function lookUp(api: SubjectApi, subject: string, schema: string): Promise<number | undefined> {
  return (await unlessMissing(api.registered({ subject, body: { schema } })))?.data().id;
}

async function register(registry: SchemaRegistry, subject: string, schema: string): Promise<number> {
  const api = subjectApiOf(registry);
  const level = (await unlessMissing(api.config({ subject })))?.data().compatibilityLevel;
  // The library sets the level only after registering, which is too late for a subject that has versions already.
  const unguarded = level === undefined ? await unlessMissing(api.latestVersion({ subject })) : level === 'NONE';
  if (unguarded) await api.updateConfig({ subject, body: { compatibility: LEVEL } });
  return (await registry.register({ type: SchemaType.AVRO, schema }, { subject, compatibility: LEVEL })).id;
}

export async function unlessMissing<T>(request: Promise<T>): Promise<T | undefined> {
  try {
    return await request;
  } catch (error) {
    if (statusOf(error) === 404) return undefined;
    throw error;
  }
}

function statusOf(error: unknown): number | undefined {
  return (error as { status?: number }).status;
}

/** A proxy that lets only look-ups through may call a write's method not allowed. */
export function isDenied(error: unknown): boolean {
  return [401, 403, 405].includes(statusOf(error) ?? 0);
}

function isOtherLevel(error: unknown): boolean {
  return (error as Error).name === 'ConfluentSchemaRegistryCompatibilityError';
}

/** Registries give this under the statuses of other faults, Confluent's with a 422, so only the words tell. */
function isReadOnly(error: unknown): boolean {
  return /read.?only|read.write mode|import mode/i.test(saidBy(error).replace(/subject \S+/i, ''));
}

function isBusy(error: unknown): boolean {
  return BUSY_STATUSES.includes(statusOf(error)) && !isReadOnly(error);
}

function saidBy(error: unknown): string {
  return (
    messageOf(error)
      .replace(/^Confluent_Schema_Registry - (Error, status 400: )?/, '')
      // Apicurio goes on to quote both schemas in full.
      .replace(/(, list of diff types|\n)[^]*/, '')
      .slice(0, 400)
  );
}

function mayBeRace(error: unknown): boolean {
  return (statusOf(error) === 409 && !isReadOnly(error)) || isOtherLevel(error);
}

export function registrationRemedy(subject: string): string {
  const prefix = subject.replace(/\.[^.]*$/, '');
  return `Have an administrator run "tickbridge register-schemas --prefix ${prefix}", with --private for the order tap.`;
}

export function diagnose(error: unknown, url: string, subject: string): Diagnosis {
  const registry = `schema registry at ${url.replace(/\/\/[^/]*@/, '//')}`;
  const said = saidBy(error);
  if (isReadOnly(error)) {
    return {
      fact: `The ${registry} is read-only, and lacks the schema for subject ${subject} (${said}).`,
      remedy: 'Have its mode set to READWRITE for one start, or give the URL of the registry that takes writes.',
    };
  }
  if ((error as { isMissing?: true }).isMissing) {
    return {
      fact: `The ${registry} lacks this release's schema for subject ${subject}, and this account may not register it (${said}).`,
      remedy: registrationRemedy(subject),
    };
  }
  if (isBusy(error)) {
    return {
      fact: `The ${registry} is too busy or unwell to answer for subject ${subject} (${said}).`,
      remedy: 'Check its health, and any rate limit in front of it.',
    };
  }
  if (isOtherLevel(error)) {
    return { fact: `Subject ${subject} in the ${registry}: ${said}.`, remedy: `Set its compatibility to ${LEVEL}.` };
  }
  switch (statusOf(error)) {
    case 409:
    case 422:
      return {
        fact: `The schema for subject ${subject} is incompatible with a version in the ${registry} (${said}).`,
        remedy: 'Use another prefix, or remove the topic and its subject.',
      };
    case 401:
    case 403:
      return {
        fact: `The ${registry} denies access to subject ${subject} (${said}).`,
        remedy: 'Check the user, password and rights.',
      };
    case 404:
    case 405:
      return {
        fact: `There is no ${registry} (${said}).`,
        remedy: "Check the URL's path: Apicurio's is /apis/ccompat/v6.",
      };
    default:
      return {
        fact: `Cannot reach the ${registry} to register ${subject} (${said}).`,
        remedy: 'Check that it runs, its URL and its TLS settings.',
      };
  }
}
