import { Holes } from './holes';
import { RESTART_COUNTS, type SequencedPacket } from './sequenced-packet';

const DAY_MILLIS = 86_400_000;
/** A pause this long that crosses midnight is a night. */
export const NIGHT_MILLIS = 3_600_000;
/** How far the send times of neighbouring packets on one line may disagree. */
export const SKEW_MILLIS = 100;
/** How much later than another a line may stamp its copy of a packet. */
export const LINE_SKEW_MILLIS = 60_000;

/** How many restarts a slow line may be behind what another replica has published. */
const MAX_EPOCHS_BEHIND = 2;

type Header = SequencedPacket<unknown>;

/** What one line has brought of an epoch, by its own stamps. */
interface LineProgress {
  readonly firstMillis: number;
  highest: number;
  highestMillis: number;
}

/** The packets that one publisher numbered from 1: a day's, or those after a restart. */
export class Epoch {
  readonly restarts: number;
  /** The first packet heard, which need not be number 1. */
  readonly firstSequence: number;
  readonly firstSendMillis: number;
  /** The highest packet heard, and the latest send time. */
  highest = 0;
  lastSendMillis: number;
  /** When any packet of it was last received. */
  heardMillis = 0;
  /** The packet that is due. */
  next = 1;
  readonly holes = new Holes();
  /** Set by the protocol once the publisher has ended its day. */
  ended = false;
  /** When the highest packet was sent, or the heartbeat that first named it. */
  highestMillis = -Infinity;
  /** Its header counts no restarts, and it was first heard without its start and with no epoch before it. */
  joinedLate = false;
  /** When the highest packet was sent, as the group showed a restart that we had not heard. Earlier ones may be of either side of it. */
  renumberedMillis = -Infinity;
  private readonly lines: (LineProgress | undefined)[] = [];

  constructor(
    first: Header,
    public tradingDay: number,
    /** Its `epoch` on the topics: 0 in the morning. */
    public number: number,
  ) {
    this.restarts = first.restarts;
    this.firstSequence = first.sequence;
    this.firstSendMillis = this.lastSendMillis = first.sendMillis;
  }

  /** The epoch that this open packet starts, after `previous` if there is one. */
  static after(previous: Epoch | undefined, first: Header): Epoch {
    const sendDay = Math.floor(first.sendMillis / DAY_MILLIS);
    const sinceMorning = (first.restarts - (first.morningRestarts ?? 0) + RESTART_COUNTS) % RESTART_COUNTS;
    if (previous === undefined) return new Epoch(first, first.namedDay ?? sendDay, sinceMorning);
    const restarts = (first.restarts - previous.restarts + RESTART_COUNTS) % RESTART_COUNTS;
    const morning = previous.ended || previous.isNightBefore(first) || (sinceMorning === 0 && restarts !== 1);
    const day = first.namedDay ?? (morning ? Math.max(sendDay, previous.tradingDay) : previous.tradingDay);
    return new Epoch(
      first,
      day,
      day === previous.tradingDay ? previous.number + (restarts || RESTART_COUNTS) : sinceMorning,
    );
  }

  /** Counts in the wraps of the restart count that happened before we listened, given an epoch already published. */
  catchUpWith(publishedEpoch: number | null): void {
    while (publishedEpoch !== null && this.number < publishedEpoch - MAX_EPOCHS_BEHIND) this.number += RESTART_COUNTS;
  }

  /**
   * Whether a packet with this epoch's restart count begins another all the same. A repeat is never younger than the
   * packets that followed it, so one that is has been numbered afresh.
   */
  isSucceededBy(packet: Header): boolean {
    const { sequence, sendMillis } = packet;
    if (sequence >= this.next) return this.isNightBefore(packet);
    if (sendMillis <= this.lastSendMillis) return false;
    if (sequence === 1 && packet.open() === null && (packet.namedDay ?? this.tradingDay) !== this.tradingDay)
      return true;
    const line = this.progressOf(packet);
    // Only its own line's stamps can show that, so a line that is catching up is taken at its word.
    if (line === undefined || sequence > line.highest) return sendMillis > this.lastSendMillis + LINE_SKEW_MILLIS;
    const latest = sequence === 1 ? line.firstMillis : Math.max(line.highestMillis, this.lastSendMillis);
    return sendMillis > latest + SKEW_MILLIS;
  }

  /** Undefined if the packet's line has brought nothing of this epoch. */
  progressOf({ line = 0 }: Header): Readonly<LineProgress> | undefined {
    return this.lines[line];
  }

  /** Notes each copy of a packet. */
  hear({ line = 0, sequence, sendMillis }: Header, now: number): void {
    this.heardMillis = now;
    const progress = (this.lines[line] ??= { firstMillis: sendMillis, highest: 0, highestMillis: sendMillis });
    if (sequence <= progress.highest) return;
    progress.highest = sequence;
    progress.highestMillis = sendMillis;
  }

  /** Notes a packet's first copy. The latest send time rests on two packets, so that one wrong time does not last. */
  note({ sequence, sendMillis }: Header): void {
    if (sequence > this.highest) {
      this.highest = sequence;
      this.lastSendMillis = Math.max(sendMillis, this.highestMillis);
      this.highestMillis = sendMillis;
    } else if (sendMillis > this.lastSendMillis) {
      this.lastSendMillis = sendMillis;
    }
  }

  /** How far a send time lies outside those heard of this epoch. */
  distanceTo(sendMillis: number): number {
    return Math.max(this.firstSendMillis - sendMillis, sendMillis - this.lastSendMillis, 0);
  }

  private isNightBefore({ sendMillis }: Header): boolean {
    const last = this.lastSendMillis;
    return sendMillis - last > NIGHT_MILLIS && Math.floor(sendMillis / DAY_MILLIS) > Math.floor(last / DAY_MILLIS);
  }
}
