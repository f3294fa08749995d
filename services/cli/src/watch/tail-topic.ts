import { once } from 'node:events';
import { EventDecoder, type KafkaServers, type Topic } from '@tickbridge/client';
import { streamPages } from '@tickbridge/client/pages';
import { ALL_TOPICS, JsonTranscoder, PRIVATE_TOPICS } from '@tickbridge/events';
import type { ResolvedServers } from '../server-flags';
import { withStopSignal } from '../stop-signal';
import { UsageError } from '../usage-error';
import { eventLine } from './event-line';
import { retryNotice } from './retry-notice';

/** The Confluent header. */
const HEADER_BYTES = 5;

export interface TailOptions {
  /** Only if it was given as a flag. */
  readonly prefix?: string;
  readonly fromBeginning?: boolean;
  readonly stopAtEnd?: boolean;
  readonly json?: boolean;
}

export async function tailTopic(resolved: ResolvedServers, name: string, options: TailOptions): Promise<void> {
  const dot = name.lastIndexOf('.');
  const topic = name.slice(dot + 1) as Topic;
  const isPrivate = PRIVATE_TOPICS.some((each) => each.topic === topic);
  const usualPrefix = isPrivate ? (options.prefix ?? 'private') : resolved.prefix;
  const prefix = dot < 0 ? usualPrefix : name.slice(0, dot);
  const known = ALL_TOPICS.map((each) => each.topic);
  if (!known.includes(topic) || prefix === '') {
    throw new UsageError(`"${name}" is not a topic: choose from ${known.join(', ')}`);
  }
  if (options.prefix !== undefined && options.prefix !== prefix) {
    throw new UsageError(`"${name}" does not have the prefix "${options.prefix}" that --prefix gives`);
  }
  const servers = { ...resolved, prefix } as KafkaServers;
  const decoder = new EventDecoder(servers, topic);
  const [json, number] = [new JsonTranscoder(), known.indexOf(topic)];
  const { fromBeginning, stopAtEnd } = options;
  await withStopSignal(async (signal) => {
    const reading = { from: fromBeginning ? 'beginning' : 'end', stopAtEnd, signal, onRetry: retryNotice() } as const;
    for await (const { partition, records } of streamPages(servers, decoder, reading)) {
      let text = '';
      try {
        for (const { value, offset } of records) {
          if (value === null) continue;
          if (!options.json) text += `${eventLine(decoder.decode({ value, offset }, partition))}\n`;
          else if (!decoder.isCurrent(value) || !json.tryAdd(number, value, HEADER_BYTES)) {
            json.add(number, decoder.currentAvro({ value, offset }, partition), 0);
          }
        }
      } finally {
        // A copy, since a pipe may keep it.
        process.stdout.write(options.json ? Buffer.from(json.take()) : text);
      }
      if (process.stdout.writableNeedDrain) await once(process.stdout, 'drain');
      if (signal.aborted) return;
    }
  });
}
