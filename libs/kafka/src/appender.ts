import { Cluster } from './cluster';
import { refusal } from './kafkajs-internals';
import { NO_SCHEMA } from './partition-buffer';
import { encodeProduce, PRODUCE_VERSION, type ProduceAnswer } from './produce-request';
import { recordOf, RecordSet, type TopicShape } from './record-set';
import type { KafkaSettings } from './settings';

const REPLICATION_TIMEOUT_MILLIS = 5000;

/** Writes single records to a topic's first partition, in no transaction. One that fails may be there, or come later. */
export class Appender {
  private constructor(
    private readonly cluster: Cluster,
    private readonly topic: TopicShape,
  ) {}

  static async connect(settings: KafkaSettings, topic: TopicShape): Promise<Appender> {
    return new Appender(await Cluster.connect(settings), topic);
  }

  /** Returns its offset, once every replica in sync has it. */
  async append(key: string, value: string): Promise<number> {
    const { name: topic } = this.topic;
    const records = new RecordSet([this.topic]);
    records.add(0, 0, recordOf(key, Buffer.from(value)), NO_SCHEMA, Date.now());
    const bytes = records.filled()[0].batches[0].seal(null, -1, 'lz4');
    try {
      const [leader] = (await this.cluster.byLeader(topic, [{ partition: 0 }])).keys();
      const { topics } = await this.cluster.sendToNode<ProduceAnswer>(leader, {
        api: 'Produce',
        parameters: {},
        body: encodeProduce(null, REPLICATION_TIMEOUT_MILLIS, [{ topic, partition: 0, bytes }]),
        minVersion: PRODUCE_VERSION,
      });
      const [{ errorCode, baseOffset }] = topics[0].partitions;
      if (errorCode !== 0) throw refusal(errorCode, `write to ${topic}`);
      return Number(baseOffset);
    } catch (error) {
      this.cluster.forgetLeaders(topic);
      throw error;
    }
  }

  close(): void {
    this.cluster.close();
  }
}
