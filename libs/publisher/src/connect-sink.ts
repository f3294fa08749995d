import { randomUUID } from 'node:crypto';
import { TOPICS } from '@tickbridge/events';
import { largestRecord, SchemaIds } from '@tickbridge/kafka';
import { DirectoryStorage, Spool, SYSTEM_CLOCK } from '@tickbridge/outbox';
import { CheckedLog } from './log/checked-log';
import { KafkaTransactions } from './log/kafka-transactions';
import { foreseeRefusal } from './ownership/inspection';
import { KafkaLedgers } from './ownership/kafka-ledgers';
import { hasOwnLedger, prepareTopics } from './topics/prepare-topics';
import type { KafkaSinkOptions, SinkParts } from './sink-options';
import { connectSourceTopic } from './sources/kafka-source-topic';
import { eventTopicNames, ledgerName } from './topics/topic-plan';

interface Closable {
  close(): unknown;
}

/** Opens the spool, and prepares the topics and schemas. The registry is not needed after that. */
export async function connectSink(options: KafkaSinkOptions): Promise<SinkParts> {
  const spool = await openSpool(options);
  const opened: Closable[] = spool ? [spool] : [];
  try {
    return { ...(await connectKafka(options, opened)), spool };
  } catch (error) {
    for (const part of opened) await part.close();
    throw error;
  }
}

async function openSpool({ spool, live, prefix, group, onLog }: KafkaSinkOptions): Promise<Spool | undefined> {
  if (spool === undefined || !live) return undefined;
  const storage = await DirectoryStorage.open(spool.directory);
  const { maxBytes } = spool;
  return Spool.open({ storage, maxBytes, prefix, group, clock: SYSTEM_CLOCK, onLog: (...line) => onLog?.(...line) });
}

async function connectKafka(options: KafkaSinkOptions, opened: Closable[]): Promise<SinkParts> {
  const { kafka, registry, compression, prefix, onLog, topics: published = TOPICS } = options;
  const live = options.live && !options.isRecorded;
  const subjects = eventTopicNames(prefix, published).map((name, at) => ({
    subject: `${name}-value`,
    schema: published[at].schema,
  }));
  const directory = await openLedgers(options, opened);
  const { topics, ledger, sources } = await prepareTopics(options);
  const sourceTopic = directory && sources && (await connectSourceTopic(kafka, sources));
  if (sourceTopic) opened.push(sourceTopic);
  const schemas = await SchemaIds.register({ registry, schemas: subjects, onLog });
  opened.push(schemas);
  const routes = Array.from({ length: Math.max(...published.map(({ number }) => number)) + 1 }, (_, number) => {
    const place = published.findIndex((topic) => topic.number === number);
    if (place < 0) return undefined;
    return {
      place,
      get schemaId(): number {
        return schemas.ids[place];
      },
    };
  });
  const run = randomUUID();
  const clock = SYSTEM_CLOCK;
  const logOf = async (name: string, transactionalId = name): Promise<CheckedLog> => {
    const parts = { kafka, compression, topics, routes, live, clock, transactionalId, ledger: { ...ledger, name } };
    return new CheckedLog(await KafkaTransactions.connect(parts), { isShared: transactionalId !== name, onLog });
  };
  const log = await logOf(ledger.name, hasOwnLedger(options) ? ledger.name : `${ledger.name}.${run}`);
  const ledgers =
    directory && Object.assign(directory, { join: (group: string) => logOf(ledgerName(prefix, group, true)) });
  const recordLimits = routes.map((route) => (route ? largestRecord(topics[route.place].maxBatchBytes) : Infinity));
  return { log, ledgers, sourceTopic, schemas, clock, run, recordLimits };
}

/** Rejects, before anything is written, if the sink is sure to be refused. Private topics have no owners. */
async function openLedgers(options: KafkaSinkOptions, opened: Closable[]): Promise<KafkaLedgers | undefined> {
  const { kafka, prefix, group, live, channels, topics = TOPICS } = options;
  if (live ? channels === undefined : topics !== TOPICS) return undefined;
  const ledgers = await KafkaLedgers.connect(kafka, prefix);
  opened.push(ledgers);
  const refusal = await foreseeRefusal(ledgers, group, channels ?? null);
  if (refusal !== null) throw refusal;
  return ledgers;
}
