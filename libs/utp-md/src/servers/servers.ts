import type { LinkEvent, LinkName, LinkRequest } from '@tickbridge/feed';
import { encodeControl } from '../wire/codec';
import { HEADER, RefreshRequest, RetransmissionRequest } from '../wire/control';
import { LIMITS } from './limits';
import { type LinkOptions, ServerLink } from './server-link';

export interface ServerAccess {
  /** The next is used when a server refuses one. */
  sourceIds: readonly string[];
  /** How many servers each service has: a primary, then those to fail over to. */
  retransmission: number;
  refresh: number;
  onRequest(request: LinkRequest): void;
}

/** A range of packets that a service wants again. */
export interface Retransmission {
  readonly service: number;
  readonly first: number;
  readonly last: number;
  readonly newestFirst: boolean;
  /** Whether this part of the range is still needed. */
  wanted(first: number, last: number): boolean;
  take(packet: Buffer): void;
}

const NOT_PERMITTED = {
  text: 'the source id lacks this service, or is connected already',
  remedy: 'next id',
} as const;
const USED_UP = { text: "the day's requests are used up", remedy: 'quota' } as const;
const REFUSALS: Record<LinkName, LinkOptions['refusals']> = {
  retransmission: {
    1: NOT_PERMITTED,
    2: { text: 'the range is not valid' },
    3: { text: 'too many packets were asked for' },
    4: USED_UP,
    5: { text: 'the packets are no longer kept' },
    6: { text: 'the request is malformed' },
  },
  refresh: {
    1: NOT_PERMITTED,
    2: { text: 'the service has no refresh' },
    3: { text: 'the request is malformed' },
    4: { text: 'the packet type is wrong' },
    5: USED_UP,
    6: { text: 'there is nothing to refresh from yet' },
    7: { text: 'it is the secondary, and the primary is up', remedy: 'elsewhere' },
  },
};
/** A range of many requests leaves this many of the day's for the short ones that books wait on. */
export const SPARE_REQUESTS = 200;
const PER_DAY = { retransmission: LIMITS.retransmissionsPerDay, refresh: LIMITS.refreshesPerDay };

/** The exchange's retransmission and refresh servers, which all services share. A replay has none. */
export class Servers {
  private readonly links: Partial<Record<LinkName, ServerLink>> = {};

  constructor(access: ServerAccess | undefined, warn: LinkOptions['warn']) {
    for (const link of ['retransmission', 'refresh'] as const) {
      if (access === undefined || access[link] === 0) continue;
      const { sourceIds, onRequest } = access;
      const rules = { requestsPerDay: PER_DAY[link], refusals: REFUSALS[link] };
      this.links[link] = new ServerLink({ link, sourceIds, servers: access[link], ...rules, onRequest, warn });
    }
  }

  advance(now: number): void {
    this.links.retransmission?.advance(now);
    this.links.refresh?.advance(now);
  }

  hear(event: LinkEvent, now: number): void {
    this.links[event.link]?.hear(event, now);
  }

  /** Short ranges go first, since books are waiting on them. */
  retransmit({ service, first, last, newestFirst, wanted, take }: Retransmission): void {
    const link = this.links.retransmission;
    if (link === undefined) return;
    const size = LIMITS.packetsPerRetransmission;
    const starts = Array.from({ length: Math.ceil((last - first + 1) / size) }, (_, at) => first + at * size);
    const spare = starts.length > 1 ? SPARE_REQUESTS : 0;
    for (const from of newestFirst ? starts.reverse() : starts) {
      const range = { beginSeqNum: from, endSeqNum: Math.min(from + size - 1, last) };
      link.ask({
        rank: last - first,
        encode: (sequence, sourceId) =>
          link.left > spare && wanted(from, range.endSeqNum)
            ? encodeControl(RetransmissionRequest, { sequence, service }, { ...range, sourceId })
            : null,
        take: (packet) => {
          take(packet);
          return packet.readUInt32BE(HEADER.at.sequence) >= range.endSeqNum;
        },
      });
    }
  }

  /** The refresh itself comes on multicast. */
  refresh(service: number, wanted: () => boolean): void {
    this.links.refresh?.ask({
      rank: 0,
      encode: (sequence, sourceId) =>
        wanted() ? encodeControl(RefreshRequest, { sequence, service }, { sourceId }) : null,
    });
  }
}
