import { encodeMessage } from '@tickbridge/optiq-mdg';
import { type Clock, MILLISECOND, SECOND } from '../clock';
import type { Quirks } from '../quirks';
import type { Random } from '../random';
import { snapshotIdOf } from './channels';
import { asUnknownMessage } from './newer-version';
import { encoded, type Outgoing } from './outgoing';
import { MAX_UNPACKED_BYTES, PacketStream, type Run, type StreamOptions } from './packet-stream';
import { SlowSpeed } from './slow-speed';

/** A snapshot is spread over this long at most, unless its packets would then be closer than the least gap. */
const SNAPSHOT_SPREAD = 800 * MILLISECOND;
const SNAPSHOT_GAP = { least: 200, most: 15 * MILLISECOND };
const SLOW_SNAPSHOT = { least: 61 * SECOND, most: 66 * SECOND };
/** Less than the time between two snapshots. With more, no bytes would show which one a quiet channel may take. */
const MOST_TRAIL = 1900 * MILLISECOND;
const SLOW_SPEED_DELAY = { least: 20 * MILLISECOND, most: 400 * MILLISECOND };

/** How the publisher chooses where the exchange has a choice. */
export interface Habits {
  quirks: Quirks;
  random: Random;
  /** For the quirks' choices. */
  whim: Random;
}

/** The market data sequence number, which all channels share. */
export class Aggregator {
  /** Null before the day's first message. */
  latest: bigint | null = null;
  /** Whether it has numbered a message since it started. */
  hasSent = false;
  private next = 1n;

  constructor(private readonly random: Random) {}

  startDay(): void {
    this.latest = null;
    this.hasSent = false;
    this.next = 1n;
  }

  restart(): void {
    this.latest = 0n;
    this.hasSent = false;
    this.next = 0n;
  }

  take(): bigint {
    const mdsn = this.next;
    this.latest = mdsn;
    this.hasSent = true;
    // The numbers that are skipped went to channels that this feed does not have.
    this.next += this.random.chance(0.05) ? BigInt(this.random.between(2, 5)) : 1n;
    return mdsn;
  }
}

/** A real-time channel, at one speed or two, and its snapshot channel. */
export class Channel {
  readonly realTime: PacketStream;
  private readonly slow: SlowSpeed | null = null;
  private readonly snapshots: PacketStream;
  private readonly streams: PacketStream[];
  /** How long after its image is taken a snapshot starts. Its number must have been sent at every speed (§3.3). */
  private readonly trail: number;
  private readonly lastOfType = new Map<string, bigint>();
  /** Whether its snapshots never take another channel's number. */
  private readonly ownNumbersOnly: boolean;
  /** Of its last message or snapshot, whichever is higher. */
  private lastMdsn: bigint | null = null;
  private snapshotId = 0;
  private snapshotRunning = false;
  private snapshotsEmpty = false;

  /** `slowId` is the id of its slower speed, if it has one. */
  constructor(
    private readonly clock: Clock,
    private readonly aggregator: Aggregator,
    private readonly habits: Habits,
    options: StreamOptions,
    slowId?: number,
  ) {
    const { quirks, whim } = habits;
    const compressed = (channel: number): PacketStream =>
      new PacketStream(clock, { ...options, channel, compress: true });
    this.realTime = new PacketStream(clock, options);
    this.snapshots = compressed(snapshotIdOf(options.channel));
    this.streams = [this.realTime, this.snapshots];
    if (slowId !== undefined) {
      const delay = whim.between(SLOW_SPEED_DELAY.least, SLOW_SPEED_DELAY.most);
      this.slow = new SlowSpeed(compressed(slowId), clock, delay, quirks.has('conflation'));
      this.streams.push(this.slow.stream);
    }
    const least = this.slow?.delay ?? 0;
    this.trail = quirks.has('trailing-snapshots') ? whim.between(least, MOST_TRAIL) : least;
    this.ownNumbersOnly = quirks.has('trailing-snapshots') && whim.chance(0.5);
  }

  /** With `empty`, the publisher knows nothing yet: its snapshots hold nothing until it has sent a message. */
  begin(run: Run, outage: number, empty = false): void {
    this.halt();
    this.lastOfType.clear();
    this.lastMdsn = this.aggregator.latest;
    this.snapshotsEmpty = empty;
    for (const stream of this.streams) {
      stream.begin(run);
      stream.pause(outage);
    }
  }

  /** Sends what is waiting, and breaks off a snapshot. */
  halt(): void {
    this.realTime.flush();
    this.slow?.flush();
    this.snapshotId++;
    this.snapshotRunning = false;
  }

  /** No packet leaves from now until the next `begin`. */
  fail(): void {
    for (const stream of this.streams) stream.fail();
  }

  send(messages: readonly Outgoing[], rebroadcast = false): void {
    const { quirks, whim } = this.habits;
    for (const message of messages) {
      const mdsn = this.aggregator.take();
      this.lastMdsn = mdsn;
      this.snapshotsEmpty = false;
      for (const type of message.types) this.lastOfType.set(type, mdsn);
      const sent = encoded(message, mdsn, rebroadcast);
      this.realTime.add(sent);
      this.slow?.add(message, mdsn, rebroadcast);
      if (quirks.has('newer-version') && whim.chance(0.02)) this.realTime.add({ bytes: asUnknownMessage(sent.bytes) });
    }
  }

  sendUnnumbered(message: Outgoing): void {
    this.realTime.add(encoded(message, null, true));
    this.slow?.add(message, null, true);
  }

  /** 1101, 1102 or 1103, alone in its packet on every channel. `latest` is the number that it repeats. */
  pulse(message: Buffer, latest: bigint): void {
    this.slow?.flush();
    for (const stream of this.streams) stream.sendApart([{ bytes: message, latest }]);
  }

  /** Takes an image now, and sends it bit by bit while real time runs on. Does nothing while one is being sent. */
  snapshot(image: () => Iterable<Outgoing>, lastOfAll: boolean): void {
    if (this.snapshotRunning) return;
    this.snapshotRunning = true;
    const { clock, snapshotsEmpty } = this;
    const id = ++this.snapshotId;
    if (lastOfAll && !this.ownNumbersOnly) this.lastMdsn = this.aggregator.latest;
    const { lastMdsn } = this;
    const parts = this.partsOf(snapshotsEmpty ? [] : image());
    let gap = Math.max(SNAPSHOT_GAP.least, Math.min(SNAPSHOT_GAP.most, SNAPSHOT_SPREAD / parts.length));
    if (this.habits.quirks.has('slow-snapshots') && parts[0].length > 0) {
      gap = this.habits.whim.between(SLOW_SNAPSHOT.least, SLOW_SNAPSHOT.most) / parts.length;
      parts.push([]);
    }
    let time = 0n;
    const sendPart = (place: number): void => {
      if (id !== this.snapshotId) return;
      const [first, last, part] = [place === 0, place === parts.length - 1, parts[place]];
      const edge = { lastMDSeqNum: lastMdsn, snapshotTime: clock.stamp() };
      if (first) time = edge.snapshotTime;
      if (first) part.unshift(encodeMessage('StartOfSnapshot', edge));
      if (last) part.push(encodeMessage('EndOfSnapshot', edge));
      else clock.after(gap, () => sendPart(place + 1));
      this.snapshotRunning = !last;
      this.snapshots.sendApart(
        part.map((bytes) => ({ bytes })),
        { id, time, lastMdsn, first, last, premature: snapshotsEmpty },
      );
    };
    if (this.trail > 0) clock.after(this.trail, () => sendPart(0));
    else sendPart(0);
  }

  private partsOf(image: Iterable<Outgoing>): Buffer[][] {
    const parts: Buffer[][] = [[]];
    let size = 0;
    for (const message of image) {
      const bytes = message.encode(this.lastOfType.get(message.types[0]) ?? 0n, true);
      size += bytes.length;
      if (size > MAX_UNPACKED_BYTES / 2) {
        parts.push([]);
        size = bytes.length;
      }
      parts[parts.length - 1].push(bytes);
    }
    return parts;
  }
}
