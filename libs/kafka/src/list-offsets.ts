import type { Cluster } from './cluster';
import { refusal } from './kafkajs-internals';

export const READ_COMMITTED = 1;
const TIMESTAMP = { earliest: -2, latest: -1 } as const;

interface ListOffsetsAnswer {
  responses: { partitions: { partition: number; errorCode: number; offset: string }[] }[];
}

/** By partition, the first offset or the last stable one. */
export async function listOffsets(cluster: Cluster, topic: string, which: keyof typeof TIMESTAMP): Promise<bigint[]> {
  const wanted = (await cluster.leaders(topic)).map((_, partition) => ({ partition, timestamp: TIMESTAMP[which] }));
  const offsets = new Array<bigint>(wanted.length);
  await Promise.all(
    [...(await cluster.byLeader(topic, wanted))].map(async ([leader, partitions]) => {
      const { responses } = await cluster.sendToNode<ListOffsetsAnswer>(leader, {
        api: 'ListOffsets',
        parameters: { isolationLevel: READ_COMMITTED, topics: [{ topic, partitions }] },
        minVersion: 2,
      });
      for (const { partition, errorCode, offset } of responses.flatMap((response) => response.partitions)) {
        if (errorCode !== 0) throw refusal(errorCode, `list the offsets of ${topic}, partition ${partition}`);
        offsets[partition] = BigInt(offset);
      }
    }),
  );
  return offsets;
}
