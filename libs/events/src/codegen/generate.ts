import { TOPIC_DEFINITIONS } from '../topics';
import { avroSchemaOf } from './avro-schema';
import { bodyTypesSource, eventTypesSource } from './types-source';
import { fitsSource } from './fits-source';
import { readersSource, wordsSource } from './readers-source';
import { viewsSource } from './views-source';
import { writersSource } from './writers-source';

const BANNER = '// Generated from libs/events/src/topics by `npm run generate`. Do not edit.\n\n';

/** Every file that is generated from the topic definitions, unformatted, by its path from the project's root. */
export function generatedEventFiles(): Map<string, string> {
  return new Map([
    ['libs/events/src/generated/events.ts', BANNER + eventTypesSource(TOPIC_DEFINITIONS)],
    ['libs/events/src/generated/bodies.ts', BANNER + bodyTypesSource(TOPIC_DEFINITIONS)],
    ['libs/events/src/generated/writers.ts', BANNER + writersSource(TOPIC_DEFINITIONS)],
    ['libs/events/src/generated/readers.ts', BANNER + readersSource(TOPIC_DEFINITIONS)],
    ['libs/events/src/generated/views.ts', BANNER + viewsSource(TOPIC_DEFINITIONS)],
    ['libs/events/src/generated/words.ts', BANNER + wordsSource(TOPIC_DEFINITIONS)],
    ['libs/events/src/generated/fits.ts', BANNER + fitsSource(TOPIC_DEFINITIONS)],
    ...TOPIC_DEFINITIONS.map((topic): [string, string] => [
      `schemas/${topic.topic}.avsc`,
      `${JSON.stringify(avroSchemaOf(topic), null, 2)}\n`,
    ]),
  ]);
}
