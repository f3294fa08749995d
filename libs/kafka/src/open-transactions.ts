import type { Cluster } from './cluster';
import { CODE, KafkaError } from './kafka-error';
import { refusal } from './kafkajs-internals';
import type { Place, TransactionStart } from './place';

// DescribeProducers, version 0. It is a "flexible" API: a length is a varint of one more, and each structure, the
// headers included, ends in a count of tagged fields.

const NO_TAGS = 0;
/** A producer's last sequence, last timestamp and coordinator epoch. */
const UNUSED_STATE_BYTES = 4 + 8 + 4;

interface Answer {
  clientSideThrottleTime: number;
  partitions: (Place & { code: number; epoch: number; openAt: number })[];
}

/**
 * Those of the places whose leaders hold a transaction of this producer open, whatever its coordinator believes. It
 * rejects if a later epoch has been at one of them, since that may have ended the transaction, and either way.
 */
export async function openTransactions(
  cluster: Cluster,
  { producerId, producerEpoch }: { producerId: bigint; producerEpoch: number },
  places: readonly Place[],
): Promise<TransactionStart[]> {
  const decode = (payload: Buffer): Answer => decodeAnswer(payload, producerId);
  const answers = await Promise.all(
    [...(await cluster.byLeaderAndTopic(places))].map(([leader, topics]) =>
      cluster.sendToNode<Answer>(leader, { api: 'DescribeProducers', parameters: {}, body: [encode(topics)], decode }),
    ),
  );
  const partitions = answers.flatMap((answer) => answer.partitions);
  if (partitions.length !== places.length) throw new KafkaError("Kafka's list of producers leaves out a partition");
  return partitions.flatMap(({ topic, partition, code, epoch, openAt }) => {
    if (code !== 0) throw refusal(code, `list the producers of ${topic}, partition ${partition}`);
    if (epoch > producerEpoch) throw refusal(CODE.producerFenced, `confirm a transaction in ${topic}`);
    return openAt < 0 ? [] : { topic, partition, offset: openAt };
  });
}

function encode(topics: readonly (readonly Place[])[]): Buffer {
  const bytes = [NO_TAGS];
  const writeLength = (length: number): void => {
    let rest = length + 1;
    for (; rest >= 0x80; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
    bytes.push(rest);
  };
  writeLength(topics.length);
  for (const partitions of topics) {
    const name = Buffer.from(partitions[0].topic);
    writeLength(name.length);
    bytes.push(...name);
    writeLength(partitions.length);
    for (const { partition } of partitions) bytes.push(partition >> 24, partition >> 16, partition >> 8, partition);
    bytes.push(NO_TAGS);
  }
  bytes.push(NO_TAGS);
  return Buffer.from(bytes);
}

function decodeAnswer(payload: Buffer, producerId: bigint): Answer {
  let position = 0;
  const skip = (length: number): number => (position += length) - length;
  const varint = (): number => {
    const byte = payload.readUInt8(skip(1));
    return byte < 0x80 ? byte : byte - 0x80 + 0x80 * varint();
  };
  const length = (): number => Math.max(0, varint() - 1);
  const skipTags = (): void => {
    for (let left = varint(); left > 0; left--) {
      varint();
      skip(varint());
    }
  };

  skipTags();
  const answer: Answer = { clientSideThrottleTime: payload.readInt32BE(skip(4)), partitions: [] };
  for (let topics = length(); topics > 0; topics--, skipTags()) {
    const topic = payload.toString('utf8', skip(length()), position);
    for (let partitions = length(); partitions > 0; partitions--, skipTags()) {
      const partition = payload.readInt32BE(skip(4));
      const code = payload.readInt16BE(skip(2));
      skip(length()); // error message
      let [epoch, openAt] = [-1, -1];
      for (let producers = length(); producers > 0; producers--, skipTags()) {
        const isOurs = payload.readBigInt64BE(skip(8)) === producerId;
        const [epochAt, start] = [skip(4 + UNUSED_STATE_BYTES), skip(8)];
        if (isOurs) [epoch, openAt] = [payload.readInt32BE(epochAt), Number(payload.readBigInt64BE(start))];
      }
      answer.partitions.push({ topic, partition, code, epoch, openAt });
    }
  }
  return answer;
}
