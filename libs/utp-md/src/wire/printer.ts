import type { Printer } from '@tickbridge/market';
import { CONTROLS, MESSAGES } from './codec';
import type { Layout } from './layout';
import type { Packet } from './packet';

const exactly = (_: string, value: unknown): unknown => (typeof value === 'bigint' ? String(value) : value);

export const PRINTER: Printer<Packet> = {
  print(packet, onMessage, datagram) {
    const print = (
      type: number,
      known: { name: string; layout: Layout } | undefined,
      start: number,
      end: number,
    ): void => {
      const fields = known?.layout.decode(packet.bytes, start, end);
      onMessage(
        type,
        known ? JSON.stringify({ templateId: type, name: known.name, version: null, fields }, exactly) : null,
      );
    };
    // A reset or a heartbeat is the packet itself.
    if (packet.start === packet.end) print(packet.type, CONTROLS.get(packet.type), datagram.start, datagram.end);
    for (let at = packet.start; at < packet.end; at = packet.after(at))
      print(packet.typeAt(at), MESSAGES.get(packet.typeAt(at)), at, packet.after(at));
  },
};
