import { Int64 } from '@tickbridge/events';
import type { SnapshotEdge } from '@tickbridge/market';
import { FRAME } from '@tickbridge/sbe';
import { MDG_SCHEMA } from '../wire/codec';
import {
  EndOfDay,
  EndOfSnapshot,
  HealthStatus,
  MarketUpdate,
  StartOfDay,
  StartOfSnapshot,
} from '../wire/generated/offsets';
import { SCHEMA_2017 } from '../wire/layout-2017';
import type { Packet } from '../wire/packet';

const CURRENT = 1;
const OF_2017 = 2;
const KNOWN = new Uint8Array(0x1_0000);
for (const { templateId } of MDG_SCHEMA.messages) KNOWN[templateId] |= CURRENT;
for (const { templateId } of SCHEMA_2017.messages) KNOWN[templateId] |= OF_2017;

/** Whether the packet's layouts have this template. */
export function isKnown(packet: Packet, templateId: number): boolean {
  return (KNOWN[templateId] & (packet.of2017 ? OF_2017 : CURRENT)) !== 0;
}

/** The start of day, the heartbeat and the end of day, which take no market data sequence number of their own. */
export function isHousekeeping(templateId: number): boolean {
  return (
    templateId === HealthStatus.templateId || templateId === StartOfDay.templateId || templateId === EndOfDay.templateId
  );
}

/** An unsigned 64-bit field. Its null, and all else that a signed one cannot hold, is null. */
export function readUnsigned(view: DataView, at: number, into: Int64): Int64 {
  const high = view.getInt32(at + 4, true);
  return high < 0 ? into.setNull() : into.set(high, view.getInt32(at, true));
}

/** Every template begins with the market data sequence number, or with the last that a snapshot holds. */
export function readMarketSequence(packet: Packet, frame: number, into: Int64): Int64 {
  return readUnsigned(packet.view, frame + FRAME.block + MarketUpdate.mDSeqNum, into);
}

export function snapshotEdge(packet: Packet, frame: number): SnapshotEdge | null {
  const starts = packet.templateAt(frame) === StartOfSnapshot.templateId;
  if (!starts && packet.templateAt(frame) !== EndOfSnapshot.templateId) return null;
  const time = starts
    ? readUnsigned(packet.view, frame + FRAME.block + StartOfSnapshot.snapshotTime, new Int64())
    : null;
  return { starts, last: readMarketSequence(packet, frame, new Int64()).toBigInt(), time: time?.toBigInt() ?? null };
}
