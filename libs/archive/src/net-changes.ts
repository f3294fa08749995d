/**
 * Only `ingest` restates its books, so a reader of any other day would fold a busy book from the morning on. A row group
 * that holds nothing but one instrument's depth UPDATEs is therefore followed by what they come to. That is gzipped JSON,
 * in no column, so other tools pass over it.
 */
import { gunzipSync, gzipSync } from 'node:zlib';
import type { DepthEvent } from '@tickbridge/events';

type Level = DepthEvent['levels'][number];
type StoredLevel = [side: Level['side'], price: string | null, quantity: string, orders: number | null];

/** By EMM, for each main book that the rows change: the last value that they give each of its levels. */
export type NetChanges = Map<number, Level[]>;

/** Where they are in the file. The footer's label has these as `netChanges`, by the number of the row group. */
export type NetChangesPlace = [start: number, length: number];

export function packNetChanges(changes: NetChanges): Buffer {
  const stored = ({ side, price, quantity, orders }: Level): StoredLevel => [
    side,
    price?.toString() ?? null,
    quantity.toString(),
    orders,
  ];
  return gzipSync(JSON.stringify([...changes].map(([emm, levels]) => [emm, levels.map(stored)])));
}

export function unpackNetChanges(bytes: Uint8Array): NetChanges {
  const exact = ([side, price, quantity, orders]: StoredLevel): Level => ({
    side,
    price: price === null ? null : BigInt(price),
    quantity: BigInt(quantity),
    orders,
  });
  const stored = JSON.parse(gunzipSync(bytes).toString()) as [number, StoredLevel[]][];
  return new Map(stored.map(([emm, levels]) => [emm, levels.map(exact)]));
}
