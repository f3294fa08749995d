import { Appender, KafkaReader, type KafkaSettings, type TopicShape } from '@tickbridge/kafka';
import { readLedger } from '../log/kafka-transactions';
import type { SourceTopic } from './source-log';

export async function connectSourceTopic(kafka: KafkaSettings, topic: TopicShape): Promise<SourceTopic> {
  const appender = await Appender.connect(kafka, topic);
  try {
    const reader = await KafkaReader.connect(kafka);
    return {
      name: topic.name,
      read: (from) => readLedger(reader, topic.name, from, 0),
      append: (key, value) => appender.append(key, value),
      close() {
        appender.close();
        void reader.close();
      },
    };
  } catch (error) {
    appender.close();
    throw error;
  }
}
