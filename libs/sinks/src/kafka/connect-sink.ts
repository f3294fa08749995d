import { randomUUID } from 'node:crypto';
import { TOPICS } from '@tickbridge/events';
import { largestRecord, registerSchemas } from '@tickbridge/kafka';
import { DirectoryStorage } from '../spool/directory-storage';
import { Spool } from '../spool/spool';
import { SYSTEM_CLOCK } from './clock';
import { KafkaGroupLog } from './kafka-group-log';
import { hasOwnLedger, prepareTopics } from './prepare-topics';
import type { KafkaSinkOptions, SinkParts } from './sink-options';
import { eventTopicNames } from './topic-plan';

/** Opens the spool, and prepares the topics and schemas. The registry is not needed after that. */
export async function connectSink(options: KafkaSinkOptions): Promise<SinkParts> {
  const spool = await openSpool(options);
  try {
    return { ...(await connectKafka(options)), spool };
  } catch (error) {
    await spool?.close();
    throw error;
  }
}

async function openSpool({ spool, live, prefix, group, onLog }: KafkaSinkOptions): Promise<Spool | undefined> {
  if (spool === undefined || !live) return undefined;
  const storage = await DirectoryStorage.open(spool.directory);
  const { maxBytes } = spool;
  return Spool.open({ storage, maxBytes, prefix, group, clock: SYSTEM_CLOCK, onLog: (...line) => onLog?.(...line) });
}

async function connectKafka(options: KafkaSinkOptions): Promise<SinkParts> {
  const { kafka, compression, live, prefix, topics: published = TOPICS } = options;
  const subjects = eventTopicNames(prefix, published).map((name, at) => ({
    subject: `${name}-value`,
    schema: published[at].schema,
  }));
  const { topics, ledger } = await prepareTopics(options);
  const schemaIds = await registerSchemas(options.registry, subjects);
  const routes = Array.from({ length: Math.max(...published.map(({ number }) => number)) + 1 }, (_, number) => {
    const place = published.findIndex((topic) => topic.number === number);
    return place < 0 ? undefined : { place, schemaId: schemaIds[place] };
  });
  const run = randomUUID();
  const clock = SYSTEM_CLOCK;
  const transactionalId = hasOwnLedger(options) ? ledger.name : `${ledger.name}.${run}`;
  const log = await KafkaGroupLog.connect({ kafka, compression, topics, routes, ledger, transactionalId, live, clock });
  const recordLimits = routes.map((route) => (route ? largestRecord(topics[route.place].maxBatchBytes) : Infinity));
  return { log, clock, run, recordLimits };
}
