import { once } from 'node:events';
import { EventDecoder } from '@tickbridge/client';
import { type Events, MILLIS_PER_DAY, type Topic } from '@tickbridge/events';
import { KafkaReader, TopicFollower } from '@tickbridge/kafka';
import { kafkaSettingsOf, type Servers } from '@tickbridge/pipeline';

interface Reading<T extends Topic> {
  /** Null for a record that cannot be read. */
  onEvent(event: Events[T] | null): void;
  onWarning(text: string): void;
  signal: AbortSignal;
  /** It goes on past the topic's end, until the signal aborts. */
  follows?: boolean;
}

/** Reads what a topic has been given since midnight UTC, through any outage. */
export async function readToday<T extends Topic>(servers: Servers, topic: T, reading: Reading<T>): Promise<void> {
  const { onEvent, onWarning, signal, follows } = reading;
  const reader = await KafkaReader.connect(kafkaSettingsOf(servers.kafka));
  const decoder = new EventDecoder(servers, topic);
  const follower = new TopicFollower({
    reader,
    topic: `${servers.prefix}.${topic}`,
    since: Math.floor(Date.now() / MILLIS_PER_DAY) * MILLIS_PER_DAY,
    onValue: async (value) => {
      const event = await decoder.read(value);
      if (!signal.aborted) onEvent(typeof event === 'string' ? null : event);
    },
    onWarning,
    signal,
  });
  const stopped = signal.aborted ? Promise.resolve() : once(signal, 'abort');
  const read = follower.catchUp().then(() => (follows ? follower.follow() : undefined));
  await Promise.race([stopped, read]).finally(() => reader.close());
}
