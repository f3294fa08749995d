import { BatchCursor, type EventBatch, WRITERS } from '@tickbridge/events';
import { RecordSet } from '@tickbridge/kafka';
import { Cluster } from '../../../libs/kafka/src/cluster';
import { encodeProduce, PRODUCE_VERSION, type ProduceAnswer } from '../../../libs/kafka/src/produce-request';
import type { Servers } from '../../support/servers';
import { openLiveSink } from './live-sink';

/** The default. */
const PARTITIONS = 24;
/** Little enough for each partition's share to be one record batch. */
const SENT_BYTES = 4 * 2 ** 20;

/**
 * An instruments topic with past days in it. It is written in no transaction: a commit's marker bears the broker's time,
 * and would make every day look like today to a search by time.
 */
export class PastTopic {
  private readonly records: RecordSet;
  private bytes = 0;

  private constructor(
    private readonly cluster: Cluster,
    private readonly name: string,
    private readonly schemaId: number,
  ) {
    this.records = new RecordSet([{ name, partitions: PARTITIONS, maxBatchBytes: Infinity }]);
  }

  static async create(servers: Servers, prefix: string): Promise<PastTopic> {
    await (await openLiveSink(servers, prefix)).close();
    const name = `${prefix}.instruments`;
    const answer = await fetch(`${servers.registry}/subjects/${name}-value/versions/latest`);
    const { id } = (await answer.json()) as { id: number };
    return new PastTopic(await Cluster.connect({ brokers: [servers.kafka] }), name, id);
  }

  get isFull(): boolean {
    return this.bytes >= SENT_BYTES;
  }

  add(batch: EventBatch): void {
    for (const event = new BatchCursor(batch); event.next();) {
      if (event.topic === WRITERS.instruments.number)
        this.records.add(0, event.keyHash % PARTITIONS, event, this.schemaId, event.receiveMillis);
    }
    this.bytes += batch.bytes.length;
  }

  async send(): Promise<void> {
    const parts = this.records
      .filled()
      .map(({ topic, partition, batches }) => ({ topic, partition, bytes: batches[0].seal(null, -1, 'none') }));
    const [leader] = (await this.cluster.byLeader(this.name, parts)).keys();
    const body = encodeProduce(null, 30_000, parts);
    const request = { api: 'Produce', parameters: {}, body, minVersion: PRODUCE_VERSION } as const;
    const { topics } = await this.cluster.sendToNode<ProduceAnswer>(leader, request);
    const refused = topics[0].partitions.find(({ errorCode }) => errorCode !== 0);
    if (refused) throw new Error(`Kafka refused a past day, with error ${refused.errorCode}`);
    this.records.reset();
    this.bytes = 0;
  }

  async close(): Promise<void> {
    if (this.bytes > 0) await this.send();
    this.cluster.close();
  }
}
