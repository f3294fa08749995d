import { type KafkaServers, streamEvents, toJson, type Topic } from '@tickbridge/client';
import { ALL_TOPICS, PRIVATE_TOPICS } from '@tickbridge/events';
import { LineOutput } from '../decode/line-output';
import type { ResolvedServers } from '../server-flags';
import { withStopSignal } from '../stop-signal';
import { UsageError } from '../usage-error';
import { eventLine } from './event-line';
import { retryNotice } from './retry-notice';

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
  const output = new LineOutput(process.stdout);
  await withStopSignal(async (signal) => {
    const events = streamEvents({ ...resolved, prefix } as KafkaServers, topic, {
      from: options.fromBeginning ? 'beginning' : 'end',
      stopAtEnd: options.stopAtEnd,
      signal,
      onRetry: retryNotice(),
    });
    for await (const event of events) {
      // Without its position, a line is the same as under --out.
      Reflect.deleteProperty(event, 'position');
      output.add(options.json ? toJson(event) : eventLine(event));
      await output.room();
    }
  }).finally(() => output.flush());
}
