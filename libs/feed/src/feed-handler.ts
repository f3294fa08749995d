import type { Datagram, Instant } from './datagram';

export interface LineAddress {
  /** As in `Datagram`. */
  address: number;
  port: number;
}

/** What config says of one real-time channel. */
export interface ChannelPlan {
  id: number;
  /** In order: lines A, B and so on. */
  lines: readonly LineAddress[];
  snapshot?: { id: number; lines: readonly LineAddress[] };
  /** The topics that it feeds, without the prefix. All, if left out. */
  publish?: readonly string[];
}

/** Which configured line a live source heard a datagram on. */
export interface LineId {
  /** A real-time or a snapshot channel. */
  channel: number;
  /** 0 for A, 1 for B. */
  line: number;
}

/** What a handler needs its source to do. Each snapshot channel's requests alternate, starting with a join. */
export interface SourceRequest {
  action: 'join' | 'leave';
  channel: number;
}

/** An exchange's TCP services. A handler keeps one connection to each at most. */
export type LinkName = 'retransmission' | 'refresh';

/** What a handler needs done with a connection. `server` counts from 0, the primary. */
export type LinkRequest =
  | { action: 'connect'; link: LinkName; server: number }
  | { action: 'send'; link: LinkName; bytes: Buffer }
  | { action: 'disconnect'; link: LinkName };

/** What became of a connection. None comes from inside a request, nor after a `disconnect`. */
export type LinkEvent =
  | { kind: 'connected'; link: LinkName }
  | { kind: 'data'; link: LinkName; bytes: Buffer }
  | { kind: 'closed'; link: LinkName; cause: string };

/** Something that is wrong now. */
export interface Problem {
  /** A fixed name, such as LINE_DOWN. Metrics and alerts go by it. */
  kind: Uppercase<string>;
  /** The line concerned, if it is about one. */
  line?: string;
  /** For people: what is wrong and where. It holds no secret, since every consumer can read it. */
  text: string;
  /** When it began, in milliseconds since 1970. */
  since: number;
}

/** What a live service says of itself. It travels on every channel's heartbeat. */
export interface ServiceHealth {
  problems(): readonly Problem[];
  /** Null without a schedule. */
  isMarketOpen(): boolean | null;
}

export interface LineStatus {
  name: string;
  up: boolean;
  /** When it came up, or else was last heard or first listened to, in milliseconds since 1970. */
  since: number;
  packets: number;
  /** Packets that came first on this line. */
  wins: number;
}

export interface ChannelStatus {
  id: number;
  state: 'WAITING' | 'LIVE' | 'RECOVERING' | 'SILENT' | 'CLOSED';
  tradingDay: number | null;
  epoch: number;
  lines: LineStatus[];
  problems: Problem[];
  packets: number;
  messages: number;
  corruptPackets: number;
  latePackets: number;
  unknownMessages: number;
  unknownCodes: number;
  gaps: number;
  lostPackets: number;
  recoveries: number;
  audits: number;
  auditDifferences: number;
  /** The times that this process did not run for seconds, and when the last ended, in milliseconds since 1970. */
  stalls: number;
  stalledUntil: number;
  books: number;
  staleBooks: number;
}

/** How far the group's last leader had published one channel. */
export interface ChannelProgress {
  channel: number;
  tradingDay: number;
  epoch: number;
  /** The highest packet published in that day and epoch. */
  packet: number;
  /** Whether it had published the end of that day. */
  closed: boolean;
  /** The packets of that day and epoch whose reports the feed has read back, each run as its first and last. */
  reported?: readonly (readonly [number, number])[];
}

/** A book, its orders or a BBO, of which the group has published something. */
export interface PublishedBook {
  channel: number;
  instrumentId: string;
  emm: number;
  /** A book of the depth topic, the orders topic, or the BBO topic. */
  part: 'MAIN' | 'RETAIL' | 'RFC' | 'RFQ' | 'orders' | 'bbo';
}

/** What a process that starts to lead finds published by others. */
export interface Handover {
  channels: readonly ChannelProgress[];
  books: Iterable<PublishedBook>;
  /** The channels that config lists, but that are another group's for good. */
  lost?: readonly number[];
}

export interface FeedOptions {
  channels?: readonly ChannelPlan[];
  /** Whether to follow channels that config does not name, as a replay does. */
  discover: boolean;
  /** Every channel gives its copy of a trade, and the publisher chooses. Otherwise the first heard has the instrument. */
  givesEveryCopy?: boolean;
  /** How long a missing packet is awaited. 200 by default. */
  gapWaitMillis?: number;
  /** How long a channel may say nothing before its books go STALE. 5,000 by default. */
  silenceMillis?: number;
  /** How often each channel's books are compared with a snapshot. Never, if left out. */
  auditIntervalMillis?: number;
  /** How much of real time a channel keeps while it waits for a snapshot. 256 MiB by default. */
  recoveryQueueBytes?: number;
  /** The highest epoch that the group has published of a channel and day. The wire has only its low three bits. */
  publishedEpoch?: (channel: number, tradingDay: number) => number | null;
  /** What the group has committed of a channel and day, oldest first, for a wire that does not count its restarts. */
  publishedRuns?: (channel: number, tradingDay: number) => readonly PublishedRun[];
  /** Given by a live service, whose time moves on every few milliseconds unless it stalls. */
  service?: ServiceHealth;
  onRequest?: (request: SourceRequest) => void;
  /** Where left out, as in a replay, the exchange's TCP servers are asked for nothing. */
  onLinkRequest?: (request: LinkRequest) => void;
  /** A real-time packet came on a line, so long after its send time. It `won` if it was the first good copy. */
  onHeard?: (channel: number, line: number, won: boolean, delayMillis: number) => void;
  /** A lost packet has been fetched from the exchange's server. It is given as if it had just come on line A. */
  onRetransmitted?: (datagram: Datagram) => void;
  /** Something that an operator should know of. Each kind is said once for a channel. */
  onWarning?: (text: string) => void;
}

/** One exchange protocol, from datagrams to events. It is synchronous, does no I/O and reads no clock. */
export interface FeedHandler {
  /** Returns false if the datagram is not this protocol's. If it is, time first moves on to the datagram's. */
  receive(datagram: Datagram, line?: LineId): boolean;
  /** Moves time on. A live source calls it every few milliseconds. */
  advance(now: Instant): void;
  /** The input has ended: gives up what is awaited, and publishes what was held for it. */
  finish(): void;
  /**
   * This process starts to lead, and none of the state that it queued will be published. Says so on the feed topic, and
   * publishes afresh every book, BBO and status that it knows; those that only the others knew are STALE. A channel
   * that is behind the last leader is STALE until it has caught up. One that the last leader closed, and that has not
   * been heard here, stays as it is.
   */
  takeOver(handover: Handover): void;
  status(): ChannelStatus[];
}

/** The packets of one epoch that are published, and when the exchange sent them, in milliseconds. */
export interface PublishedRun {
  epoch: number;
  lowest: number;
  /** `last` is the packet that was sent at `until`. Packets read from a spool's files are not counted in. */
  sent?: { from: number; until: number; last: number };
}

/** A protocol that sends over TCP the same packets as over UDP. */
export interface TcpFraming {
  /** Whether these bytes begin with a whole packet. */
  startsPacket(bytes: Buffer): boolean;
  /** For one stream. `split` gives the packets that a chunk finishes, and null where it loses its place. */
  splitter(): { split(chunk: Buffer): (Buffer | null)[] };
}
