import { encodeMessage } from '@tickbridge/optiq-mdg';
import { type Clock, MILLISECOND } from '../clock';
import type { Random } from '../random';
import { SNAPSHOT_OFFSET } from './channels';
import type { Outgoing } from './outgoing';
import { MAX_UNPACKED_BYTES, PacketStream, type StreamOptions } from './packet-stream';

/** A snapshot is spread over this long at most, unless its packets would then be closer than the least gap. */
const SNAPSHOT_SPREAD = 800 * MILLISECOND;
const SNAPSHOT_GAP = { least: 200, most: 15 * MILLISECOND };

/** The market data sequence number, which all channels share. */
export class Aggregator {
  /** Null before the day's first message. */
  latest: bigint | null = null;
  private next = 1n;

  constructor(private readonly random: Random) {}

  startDay(): void {
    this.latest = null;
    this.next = 1n;
  }

  restart(): void {
    this.latest = 0n;
    this.next = 0n;
  }

  take(): bigint {
    const mdsn = this.next;
    this.latest = mdsn;
    // The numbers that are skipped went to channels that this feed does not have.
    this.next += this.random.chance(0.05) ? BigInt(this.random.between(2, 5)) : 1n;
    return mdsn;
  }
}

/** A real-time channel and its snapshot channel. */
export class Channel {
  readonly realTime: PacketStream;
  private readonly snapshots: PacketStream;
  private readonly lastOfType = new Map<string, bigint>();
  private lastMdsn: bigint | null = null;
  private snapshotId = 0;
  private snapshotRunning = false;

  constructor(
    private readonly clock: Clock,
    private readonly aggregator: Aggregator,
    options: StreamOptions,
  ) {
    this.realTime = new PacketStream(clock, options);
    this.snapshots = new PacketStream(clock, {
      ...options,
      channel: options.channel + SNAPSHOT_OFFSET,
      compress: true,
    });
  }

  begin(day: number, epoch: number, psn: number, outage: number): void {
    this.halt();
    this.lastOfType.clear();
    this.lastMdsn = this.aggregator.latest;
    for (const stream of [this.realTime, this.snapshots]) {
      stream.begin(day, epoch, psn);
      stream.pause(outage);
    }
  }

  /** Sends what is waiting, and breaks off a snapshot. */
  halt(): void {
    this.realTime.flush();
    this.snapshotId++;
    this.snapshotRunning = false;
  }

  send(messages: readonly Outgoing[], rebroadcast = false): void {
    for (const { encode, types, statements, summary } of messages) {
      const mdsn = this.aggregator.take();
      this.lastMdsn = mdsn;
      for (const type of types) this.lastOfType.set(type, mdsn);
      this.realTime.add({ bytes: encode(mdsn, rebroadcast), mdsn, statements, summary });
    }
  }

  sendUnnumbered(message: Outgoing): void {
    this.realTime.add({ bytes: message.encode(null, true) });
  }

  /** 1101, 1102 or 1103, alone in its packet on both channels. */
  pulse(message: Buffer): void {
    this.realTime.sendApart([message]);
    this.snapshots.sendApart([message]);
  }

  /** Takes an image now, and sends it bit by bit while real time runs on. Does nothing while one is being sent. */
  snapshot(image: () => Iterable<Outgoing>, lastOfAll: boolean): void {
    if (this.snapshotRunning) return;
    this.snapshotRunning = true;
    const id = ++this.snapshotId;
    const time = this.clock.stamp();
    const lastMdsn = lastOfAll ? this.aggregator.latest : this.lastMdsn;
    const parts = [[encodeMessage('StartOfSnapshot', { lastMDSeqNum: lastMdsn, snapshotTime: time })]];
    let size = 0;
    for (const { encode, types } of image()) {
      const bytes = encode(this.lastOfType.get(types[0]) ?? 0n, true);
      size += bytes.length;
      if (size > MAX_UNPACKED_BYTES / 2) {
        parts.push([]);
        size = bytes.length;
      }
      parts[parts.length - 1].push(bytes);
    }
    const gap = Math.max(SNAPSHOT_GAP.least, Math.min(SNAPSHOT_GAP.most, SNAPSHOT_SPREAD / parts.length));
    const sendPart = (place: number): void => {
      if (id !== this.snapshotId) return;
      const last = place === parts.length - 1;
      if (last) {
        parts[place].push(encodeMessage('EndOfSnapshot', { lastMDSeqNum: lastMdsn, snapshotTime: this.clock.stamp() }));
        this.snapshotRunning = false;
      } else {
        this.clock.after(gap, () => sendPart(place + 1));
      }
      this.snapshots.sendApart(parts[place], { id, time, lastMdsn, first: place === 0, last });
    };
    sendPart(0);
  }
}
