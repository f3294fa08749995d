import type { Int64 } from '@tickbridge/events';
import type {
  ChannelProgress,
  Arbiter,
  ArbiterListener,
  Datagram,
  FeedOptions,
  Gap,
  Instant,
  Epoch,
  SequencedPacket,
  TcpFraming,
} from '@tickbridge/feed';
import type { Reason } from '../book';
import type { ChannelBooksOptions } from '../channel-books';
import type { FeedSetting } from '../feed-setting';
import type { Instrument } from '../instrument';
import type { Market } from '../market';
import type { Feed } from './feed';
import type { RecoveryPolicy } from './recovery-policy';

/** One datagram of a venue. Once it is open, its messages lie from `start` to `end`. */
export interface VenuePacket<Self> extends SequencedPacket<Self> {
  readonly channel: number;
  /** Set by whoever received it. */
  line: number;
  /** As `decode` prints them. */
  readonly flags: number;
  readonly sendTime: Int64;
  readonly receiveTime: Int64;
  /** It is a snapshot's, though it may bear the id of the real-time channel. */
  readonly isSnapshot?: boolean;
  readonly start: number;
  readonly end: number;
  /** False if the bytes are too few to be a packet. */
  readHeader(bytes: Buffer, start: number, end: number, received: Instant): boolean;
  /** Whether bytes of unknown origin are a sound packet of the venue. */
  isRecognised(): boolean;
  /** Where the message after this one starts. */
  after(at: number): number;
}

// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- a type alias cannot name itself here
export interface AnyPacket extends VenuePacket<AnyPacket> {}

/** The message that starts or ends a snapshot. */
export interface SnapshotEdge {
  readonly starts: boolean;
  /** The last of real time that the snapshot holds, in the numbers that the venue's policy goes by. */
  readonly last: bigint | null;
  /** When it was taken, in nanoseconds. */
  readonly time: bigint | null;
}

/** Reads a venue's messages for `decode`. */
export interface Printer<P> {
  /** Gives each message of a sound packet as a JSON object of `templateId`, `name`, `version` and `fields`, or null if unknown. */
  print(packet: P, onMessage: (templateId: number, json: string | null) => void, datagram: Datagram): void;
  /** Why a packet is corrupt, where that takes more than opening it. */
  faultOf?(packet: P): string | null;
  warnings?(listed: (numbers: number[]) => string): string[];
  /** Why part of the input could not be read at all, if so. */
  failure?(listed: (numbers: number[]) => string): string | null;
}

/** All that the rest of the program knows of an exchange protocol. `Settings` are its own keys in config. */
export interface Venue<P extends VenuePacket<P> = AnyPacket, Settings = object> extends Partial<
  Pick<ChannelBooksOptions, 'describeOrder' | 'inPriority'>
> {
  /** As `protocol` in config, and `--protocol`. */
  readonly name: string;
  /** For people. */
  readonly title: string;
  /** What its instruments' ids have before the colon. */
  readonly source: string;
  /** If its header does not, a silence may hide a restart, and replicas tell its epochs apart by their send times. */
  readonly countsRestarts: boolean;
  /** How much later than its `sendTime` a packet may have been sent. */
  readonly stampMillis: number;
  /** Whether one snapshot channel may serve several channels. */
  readonly sharesSnapshots?: boolean;
  /** How its packets are cut from a captured connection to the exchange's servers, if it has any. */
  readonly tcpFraming?: TcpFraming;
  /** An object that reads one datagram after another. */
  packet(settings: Settings): P;
  /** Whether a UDP payload is its own, whatever the settings. */
  recognises(bytes: Buffer, start: number, end: number): boolean;
  /** A cheap sign of that, which has it asked before the venues that have none. */
  resembles?(bytes: Buffer, start: number, end: number): boolean;
  /** Null for any other message. */
  snapshotEdge(packet: P, at: number): SnapshotEdge | null;
  /** A `RestartCountArbiter`, if left out. `channel` is null for a snapshot channel. */
  arbiter?(listener: ArbiterListener<P>, setting: FeedSetting, channel: number | null): Arbiter<P>;
  /** The instrument `<source>:<number>` as it is, if left out. */
  instrumentOf?(market: Market, number: number): Instrument;
  printer(settings: Settings): Printer<P>;
  open(market: Market, options: FeedOptions, settings: Settings): Feed<P>;
}

/** Gives one channel's packets their meaning. The channel has filled the envelope of `channel.emitter` for each. */
export interface ChannelDecoder<P extends VenuePacket<P>> {
  readonly policy: RecoveryPolicy<P>;
  /** Retransmissions of its books have no end marker, so only time can end them. */
  readonly lacksEndMarkers?: boolean;
  /** The exchange is sending many books again, and will say when it has done. */
  readonly isRetransmitting?: boolean;
  /** Publishes the next packet of real time, and returns how many messages it had. */
  apply(packet: P, epoch: Epoch): number;
  /** Publishes, through `channel.late`, what still counts of a packet that was given up. It changes no book. */
  applyLate(packet: P, epoch: Epoch): void;
  /** Comes before a heartbeat or a packet is taken in order. */
  beforePacket?(packet: P, epoch: Epoch): void;
  /** The books are about to be forgotten. `firstLate` is the first packet lost, if those alone could make that good. */
  onLoss?(reason: Reason, firstLate: number | null): void;
  onMissing?(gap: Gap<P>, epoch: Epoch): void;
  afterGap?(epoch: Epoch): void;
  onTakeOver?(progress: ChannelProgress | undefined): void;
  /** Whether the silence that has begun, or else the end of a capture, is the end of the day. */
  endsDay?(epoch: Epoch, isSilent: boolean): boolean;
  advance?(epoch: Epoch, now: number): void;
}
