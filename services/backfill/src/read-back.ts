import { createReadStream, statSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { type Events, type Topic, TOPIC_NAMES } from '@tickbridge/events';
import { EventFiles } from '@tickbridge/files';
import { KafkaReader } from '@tickbridge/kafka';
import type { Servers } from '@tickbridge/pipeline';
import { eventsSince } from './servers/refold';

/** The topics whose events must never be published twice. */
export const FACT_TOPICS = ['trades', 'trade-reports'] as const;

/** By topic: each partition's offset, or the file's. */
export type Position = Record<string, string[]>;

/** What earlier runs have published. */
export interface ReadBack {
  /** Where this run's facts begin. */
  readonly start: Position;
  /** It keeps only the last of an instrument's standing data. */
  readonly compacts: boolean;
  events<T extends Topic>(topic: T, from?: Position): AsyncIterable<Events[T]>;
}

/** The 64-bit fields that are used. JSON holds them as text. */
const LONGS = new Set(['sequence', 'eventTime', 'receiveTime', 'price', 'quantity']);

export function directoryReadBack({ directory, prefix }: { directory: string; prefix: string }): ReadBack {
  const files = new EventFiles(directory, prefix);
  const sizeOf = (topic: string): number => statSync(files.pathOf(topic), { throwIfNoEntry: false })?.size ?? 0;
  const sizes = Object.fromEntries(TOPIC_NAMES.map((topic) => [topic, sizeOf(topic)]));
  const start = Object.fromEntries(FACT_TOPICS.map((topic) => [topic, [String(sizes[topic])]]));
  const exact = (key: string, value: unknown): unknown =>
    LONGS.has(key) && value !== null ? BigInt(value as string) : value;
  return {
    start,
    compacts: false,
    async *events(topic, from = {}) {
      const range = { start: Number(from[topic]?.[0] ?? 0), end: sizes[topic] - 1 };
      if (range.start > range.end) return;
      const input = createReadStream(files.pathOf(topic), range);
      for await (const line of createInterface({ input })) yield JSON.parse(line, exact);
    },
  };
}

export async function kafkaReadBack(servers: Servers): Promise<ReadBack> {
  const start: Position = {};
  const reader = await KafkaReader.connect(servers.kafka);
  try {
    for (const topic of FACT_TOPICS) {
      start[topic] = (await reader.offsets(`${servers.prefix}.${topic}`)).map(({ latest }) => String(latest));
    }
  } finally {
    await reader.close();
  }
  return { start, compacts: true, events: (topic, from = {}) => eventsInKafka(servers, topic, from) };
}

async function* eventsInKafka<T extends Topic>(servers: Servers, topic: T, from: Position): AsyncIterable<Events[T]> {
  const reader = await KafkaReader.connect(servers.kafka);
  try {
    yield* eventsSince(reader, servers, topic, from);
  } finally {
    await reader.close();
  }
}
