import type { LinkEvent, LinkName, LinkRequest } from '@tickbridge/feed';
import type { Connection, Simulation } from '@tickbridge/simulator';
import { DELIVERY, HEADER, PacketSplitter } from '@tickbridge/utp-md';

export interface LinkWiring {
  servers(): Simulation['servers'];
  /** Carries something across the network. What is given first must arrive first. */
  later(arrive: () => void): void;
  hear(event: LinkEvent): void;
  /** A server has sent this packet again, and it has arrived. */
  onRetransmitted(packet: Buffer): void;
  /** Decides where each write is cut in two. */
  seed: number;
}

/** One handler's TCP connections to the simulated exchange, in memory. */
export function linksInMemory({ servers, later, hear, onRetransmitted, seed }: LinkWiring) {
  const connections = new Map<LinkName, { server: Connection | null }>();
  return (request: LinkRequest): void => {
    const { link } = request;
    const old = connections.get(link);
    if (request.action === 'send') return later(() => old?.server?.receive(request.bytes));
    later(() => old?.server?.close());
    connections.delete(link);
    if (request.action === 'disconnect') return;
    const own: { server: Connection | null } = { server: null };
    connections.set(link, own);
    const whileOpen = (arrive: () => void) => later(() => connections.get(link) === own && arrive());
    const tell = (event: LinkEvent) => whileOpen(() => hear(event));
    const splitter = new PacketSplitter();
    later(() => {
      own.server = servers().connect(link, request.server, {
        write(bytes) {
          const cut = (seed * 31) % bytes.length;
          for (const part of [bytes.subarray(0, cut), bytes.subarray(cut)]) tell({ kind: 'data', link, bytes: part });
          for (const packet of splitter.split(bytes))
            if (packet[HEADER.at.delivery] === DELIVERY.retransmission) whileOpen(() => onRetransmitted(packet));
        },
        hangUp: () => tell({ kind: 'closed', link, cause: 'it hung up' }),
      });
      tell(own.server === null ? { kind: 'closed', link, cause: 'refused' } : { kind: 'connected', link });
    });
  };
}
