import { once } from 'node:events';
import { EventDecoder, type EventEnvelope, type KafkaServers, type Topic } from '@tickbridge/client';
import { type Shortcuts, type PageOptions, streamPages } from '@tickbridge/client/pages';
import { ALL_TOPICS, JsonTranscoder, NANOS_PER_MILLI, PRIVATE_TOPICS } from '@tickbridge/events';
import type { ResolvedServers } from '../server-flags';
import { withStopSignal } from '../stop-signal';
import { spanOf } from '../time-flags';
import { UsageError } from '../usage-error';
import { eventLine } from './event-line';
import { listingsInKafka } from './listings-in-kafka';
import { retryNotice } from './retry-notice';

/** The Confluent header. */
const HEADER_BYTES = 5;
/** A record's timestamp is no earlier than its event, unless the two clocks differ. */
const CLOCK_MARGIN_MILLIS = 60_000;
/** How long an event may take to be committed. */
const COMMIT_MILLIS = 2000;

export interface TailOptions {
  /** Only if it was given as a flag. */
  readonly prefix?: string;
  readonly instrument?: readonly string[];
  readonly since?: string;
  readonly until?: string;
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
  const [since, until] = spanOf({ '--since': options.since, '--until': options.until });
  if (isPrivate && options.instrument?.some((each) => !each.includes(':'))) {
    throw new UsageError('a private topic has no standing data, so --instrument must be an id such as optiq:1110');
  }
  const keys = options.instrument && (await listingsInKafka(servers, options.instrument));
  const isTimed = since !== undefined || until !== undefined;
  const isInSpan = ({ eventTime }: EventEnvelope): boolean =>
    (since === undefined || since <= eventTime) && (until === undefined || eventTime < until);
  await withStopSignal(async (signal) => {
    const reading = { ...boundsOf(options, since, until), keys, signal, onRetry: retryNotice() };
    for await (const { partition, records } of streamPages(servers, decoder, reading)) {
      let text = '';
      try {
        for (const { key, value, offset } of records) {
          if (value === null || keys?.has(`${key}`) === false) continue;
          if (isTimed && !isInSpan(decoder.decode({ value, offset }, partition))) continue;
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

/** An end that has passed asks for the past, as a start does. */
function boundsOf({ fromBeginning, stopAtEnd }: TailOptions, since?: bigint, until?: bigint): PageOptions & Shortcuts {
  const [first, last] = [since, until].map((time) => (time === undefined ? time : Number(time / NANOS_PER_MILLI)));
  const looksBack = fromBeginning || first !== undefined || (last ?? Infinity) <= Date.now();
  return {
    from: looksBack ? 'beginning' : 'end',
    stopAtEnd,
    sinceMillis: first === undefined ? first : Math.min(first, Date.now()) - CLOCK_MARGIN_MILLIS,
    stopAtMillis: last === undefined ? last : last + COMMIT_MILLIS,
  };
}
