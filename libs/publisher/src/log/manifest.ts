import { byTopic, KafkaError, type TransactionStart } from '@tickbridge/kafka';
import { z } from 'zod';
import type { LedgerEntry } from './group-log';

export const MANIFEST_KEY = 'written';

/** Where a transaction that spans partitions lies. It is that transaction's last record, so the rest is all there. */
export interface Manifest {
  readonly starts: readonly TransactionStart[];
  /** It holds copies of records that are owed, so it must be completed even if none of it was committed. */
  readonly isRepair: boolean;
}

const STORED = z.object({
  /** By topic, pairs of a partition and an offset. */
  starts: z.record(z.string(), z.array(z.tuple([z.int(), z.int()]))),
  /** How many of the ledger's records before this one are the transaction's. */
  entries: z.int(),
  repair: z.boolean(),
});

/** `starts` lacks the ledger's, which is not known until this is written. */
export function encodeManifest({ starts, isRepair }: Manifest, entries: number): LedgerEntry {
  const stored: z.infer<typeof STORED> = { starts: {}, entries, repair: isRepair };
  for (const parts of byTopic(starts)) {
    stored.starts[parts[0].topic] = parts.map(({ partition, offset }) => [partition, offset]);
  }
  return [MANIFEST_KEY, JSON.stringify(stored)];
}

export function decodeManifest(value: Buffer | null, ledgerName: string, offset: number): Manifest {
  let stored: z.infer<typeof STORED>;
  try {
    stored = STORED.parse(JSON.parse(String(value)));
  } catch {
    const fault = `The record at offset ${offset} of topic ${ledgerName} is damaged. Only tickbridge may write there.`;
    throw new KafkaError(fault, { permanent: true });
  }
  const starts = Object.entries(stored.starts).flatMap(([topic, parts]) =>
    parts.map(([partition, first]) => ({ topic, partition, offset: first })),
  );
  starts.push({ topic: ledgerName, partition: 0, offset: offset - stored.entries });
  return { starts, isRepair: stored.repair };
}
