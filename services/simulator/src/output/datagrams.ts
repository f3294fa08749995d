import type { Datagram } from '@tickbridge/feed';
import { SECOND } from '../clock';
import type { Delivery } from '../network/network';
import { type ChannelConfig, linesByChannel } from './destinations';

/** A listener that hands each delivery on as a source would. Those for a line that is not named are dropped. */
export function asDatagrams(
  channels: readonly ChannelConfig[],
  onDatagram: (datagram: Datagram, delivery: Delivery) => void,
): (delivery: Delivery) => void {
  const targets = new Map<number, { address: number; port: number }[]>();
  for (const [channel, lines] of linesByChannel(channels)) {
    const addressOf = (group: string): number => group.split('.').reduce((sum, part) => sum * 256 + Number(part), 0);
    targets.set(
      channel,
      lines.map(({ group, port }) => ({ address: addressOf(group), port })),
    );
  }
  return (delivery) => {
    const { channel, line, time, bytes } = delivery;
    const target = targets.get(channel)?.at(line);
    if (!target) return;
    const [seconds, nanos] = [Math.floor(time / SECOND), (time % SECOND) * 1000];
    const { address, port } = target;
    onDatagram({ seconds, nanos, bytes, start: 0, end: bytes.length, address, port }, delivery);
  };
}
