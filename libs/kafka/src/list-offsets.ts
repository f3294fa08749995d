import type { Cluster } from './cluster';
import { refusal } from './kafkajs-internals';

export const ISOLATION = { uncommitted: 0, committed: 1 } as const;
const TIMESTAMP = { earliest: -2, latest: -1 } as const;

interface ListOffsetsAnswer {
  responses: { partitions: { partition: number; errorCode: number; offset: string }[] }[];
}

/** By partition, the first offset, the end, or the first with a timestamp at or after a time (-1 if none). */
export async function listOffsets(
  cluster: Cluster,
  topic: string,
  which: keyof typeof TIMESTAMP | number,
  isolationLevel: number = ISOLATION.committed,
): Promise<bigint[]> {
  const timestamp = typeof which === 'number' ? which : TIMESTAMP[which];
  const wanted = (await cluster.leaders(topic)).map((_, partition) => ({ partition, timestamp }));
  const offsets = new Array<bigint>(wanted.length);
  await Promise.all(
    [...(await cluster.byLeader(topic, wanted))].map(async ([leader, partitions]) => {
      const { responses } = await cluster.sendToNode<ListOffsetsAnswer>(leader, {
        api: 'ListOffsets',
        parameters: { isolationLevel, topics: [{ topic, partitions }] },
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
