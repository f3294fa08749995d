import {
  DELIVERY,
  encodeControl,
  encodePacket,
  HEADER,
  Heartbeat,
  LIMITS,
  sendTimeOf,
  SequenceReset,
} from '@tickbridge/utp-md';
import { type Clock, MILLISECOND, SECOND } from '../clock';
import { netLevels } from '../market/order-book';
import type { SnapshotPart, Statement, SentPacket, TruthRecord } from '../truth/truth';
import { utpIdOf } from './services';

const MAX_BODY_BYTES = 1400 - HEADER.size;
/** How long a packet waits for more messages. */
const LINGER_MICROS = 250;
const HEARTBEAT = 2 * SECOND;

/** Messages that must share a packet, and what they say. */
export interface Outgoing {
  messages: Buffer[];
  statement?: Statement;
}

export interface StreamOptions {
  service: number;
  /** The type of a packet whose messages differ. */
  mixedType: number;
  refresh: boolean;
  /** Packets leave no faster than this. */
  bytesPerMicro: number;
  /** `numbered` is false for a heartbeat. */
  send(bytes: Buffer, packet: SentPacket, numbered: boolean): void;
}

/** One service's packets: it packs messages, numbers the packets, keeps them for retransmission, and sends heartbeats. */
export class ServiceStream {
  /** The last packet's number. */
  psn = 0;
  private day = 0;
  private epoch = 0;
  private waiting: Outgoing[] = [];
  private waitingBytes = 0;
  private freeAt = 0;
  /** Counts resets and halts: a heartbeat that was planned under another count has lapsed. */
  private run = 0;
  private readonly cache = new Map<number, { bytes: Buffer; sentAt: number }>();

  constructor(
    private readonly clock: Clock,
    private readonly options: StreamOptions,
  ) {}

  /** Starts the numbering again, after an outage of so many microseconds. */
  reset(day: number, epoch: number, outage: number): void {
    this.halt();
    this.freeAt = Math.max(this.freeAt, this.clock.now) + outage;
    this.day = day;
    this.epoch = epoch;
    this.psn = 0;
    this.cache.clear();
    this.send((header) => encodeControl(SequenceReset, header, { nextSeqNumber: 2 }), true);
    this.planHeartbeat();
  }

  /** Sends what is waiting, and then nothing. */
  halt(): void {
    this.flush();
    this.run++;
  }

  add(outgoing: Outgoing, snapshot: SnapshotPart | null = null): void {
    const size = outgoing.messages.reduce((sum, { length }) => sum + length, 0);
    if (this.waitingBytes + size > MAX_BODY_BYTES) this.flush(snapshot);
    if (this.waiting.push(outgoing) === 1) {
      const { waiting } = this;
      this.clock.after(LINGER_MICROS, () => waiting === this.waiting && this.flush());
    }
    this.waitingBytes += size;
  }

  flush(snapshot: SnapshotPart | null = null): void {
    const { waiting } = this;
    if (waiting.length === 0) return;
    this.waiting = [];
    this.waitingBytes = 0;
    const { mixedType, refresh } = this.options;
    const messages = waiting.flatMap((each) => each.messages);
    const alike = messages.every((message) => message.compare(messages[0], 2, 4, 2, 4) === 0);
    const marks = {
      type: alike && !refresh ? undefined : mixedType,
      delivery: refresh ? DELIVERY.refresh : DELIVERY.realTime,
    };
    this.send(
      (header) => encodePacket({ ...header, ...marks }, messages),
      true,
      recordsOf(waiting, this.psn + 1),
      snapshot,
    );
  }

  /** Null unless all have been sent and are still kept. */
  cached(first: number, last: number): Buffer[] | null {
    const packets: Buffer[] = [];
    for (let psn = first; psn <= last; psn++) {
      const packet = this.cache.get(psn);
      if (packet === undefined || packet.sentAt > this.clock.now) return null;
      packets.push(HEADER.encodeInto(Buffer.from(packet.bytes), { delivery: DELIVERY.retransmission }));
    }
    return packets;
  }

  private planHeartbeat(): void {
    const { run, clock } = this;
    clock.at(this.freeAt + HEARTBEAT, () => {
      if (run !== this.run) return;
      if (clock.now >= Math.floor(this.freeAt) + HEARTBEAT)
        this.send((header) => encodeControl(Heartbeat, header, {}), false);
      this.planHeartbeat();
    });
  }

  private send(
    encode: (header: { service: number; sequence: number; sendTime: number }) => Buffer,
    numbered: boolean,
    records: TruthRecord[] = [],
    snapshot: SnapshotPart | null = null,
  ): void {
    const { service, refresh, bytesPerMicro, send } = this.options;
    const sentAt = Math.max(this.clock.now, Math.ceil(this.freeAt));
    const psn = numbered ? ++this.psn : this.psn;
    const bytes = encode({ service, sequence: psn, sendTime: sendTimeOf(sentAt / MILLISECOND) });
    this.freeAt = sentAt + bytes.length / bytesPerMicro;
    if (numbered && !refresh) this.cache.set(psn, { bytes, sentAt }).delete(psn - LIMITS.cachedPackets);
    send(bytes, { channel: service, day: this.day, epoch: this.epoch, psn, sentAt, snapshot, records }, numbered);
  }
}

/** A packet's messages share one number, so the truth has one record for all that it says of an instrument. */
function recordsOf(outgoing: readonly Outgoing[], psn: number): TruthRecord[] {
  const records: TruthRecord[] = [];
  for (const { statement } of outgoing) {
    if (statement === undefined) continue;
    const known = records.find(({ instrument }) => instrument === statement.instrument);
    if (known === undefined) {
      records.push({
        ...statement,
        instrumentId: utpIdOf(statement.instrument),
        mdsn: BigInt(psn),
        place: records.length,
        summaryPsn: null,
      });
      continue;
    }
    const kept = statement.clear ? { levels: [], orders: [] } : known;
    known.levels = netLevels([kept, statement].map(({ levels }) => ({ before: null, after: null, levels })));
    known.orders = [...kept.orders, ...statement.orders];
    known.bbo = statement.bbo.length > 0 ? statement.bbo : known.bbo;
    known.trades = [...known.trades, ...statement.trades];
    known.clear ||= statement.clear;
    known.retransmission ||= statement.retransmission;
  }
  return records;
}
