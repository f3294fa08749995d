import { MAIN } from '@tickbridge/market';
import { FRAME } from '@tickbridge/sbe';
import { entryCount, GROUP_HEADER } from '../channel/book-messages';
import { UPDATE_ROLES } from '../channel/update-roles';
import {
  LongOrderUpdate,
  MarketUpdate,
  MarketUpdateUpdates,
  OrderUpdate,
  OrderUpdateOrders,
} from '../wire/generated/offsets';
import type { Packet } from '../wire/packet';

/**
 * A number for each main book of which an open packet has an order or a level: its instrument, its EMM and which of the
 * two. Only the speeds of one channel, and their snapshots, have such a number in common (§2.1.1, §3.3). A BBO or a
 * status would prove nothing, since the order channel and the level channel both carry them.
 */
export function* carriedBooks(packet: Packet): Generator<number, void> {
  const { view } = packet;
  if (packet.of2017) return;
  for (let frame = packet.start; frame < packet.end; frame = packet.after(frame)) {
    const templateId = packet.templateAt(frame);
    const byOrder = templateId === OrderUpdate.templateId || templateId === LongOrderUpdate.templateId;
    if (!byOrder && templateId !== MarketUpdate.templateId) continue;
    const emm = view.getUint8(frame + FRAME.block + MarketUpdate.eMM);
    const group = frame + FRAME.block + view.getUint16(frame + FRAME.blockLength, true);
    for (let place = 0; place < entryCount(packet, frame, group); place++) {
      const at = group + GROUP_HEADER.entries + place * view.getUint8(group + GROUP_HEADER.entryLength);
      const role = UPDATE_ROLES[view.getUint8(at + MarketUpdateUpdates.updateType)];
      if (!byOrder && (role.does !== 'level' || role.book !== MAIN)) continue;
      const symbolIndex = view.getUint32(at + (byOrder ? OrderUpdateOrders : MarketUpdateUpdates).symbolIndex, true);
      yield (symbolIndex * 256 + emm) * 2 + Number(byOrder);
    }
  }
}
