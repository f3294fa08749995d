import { encodePacket } from '@tickbridge/optiq-mdg';
import type { Clock } from '../clock';
import type { Transmission } from '../network/network';
import { instrumentIdOf, type MdgPacket, type SentPacket, type SnapshotPart, type TruthRecord } from '../truth/truth';
import { inNewerVersion } from './newer-version';
import type { Encoded } from './outgoing';

export const MAX_PACKET_BYTES = 1400;
const HEADER_BYTES = 16;
/** What a compressed packet gathers. It is split if it does not shrink enough. */
export const MAX_UNPACKED_BYTES = 4096;
/** Shorter bodies go as they are, so a compressed channel has packets of both kinds. */
const MIN_COMPRESSED_BYTES = 96;
/** How long a packet waits for more messages. */
const LINGER_MICROS = 250;

/** A publisher's life, from the morning or a restart. */
export interface Run {
  day: number;
  epoch: number;
  firstPsn: number;
  /** It resends no book. */
  bare: boolean;
}

export interface StreamOptions {
  channel: number;
  compress: boolean;
  /** Packets leave no faster than this. */
  bytesPerMicro: number;
  /** Whether its messages are of a version later than any published. */
  newer: boolean;
  /** Null is a packet that the publisher made, but failed before it could send. */
  send(bytes: Buffer | null, packet: Transmission, truthOf: () => SentPacket): void;
}

/** One channel's packets: it packs messages, numbers the packets and shapes their pace. */
export class PacketStream {
  private run: Run = { day: 0, epoch: 0, firstPsn: 1, bare: false };
  private psn = 1;
  private failed = false;
  private summaryPsn: number | null = null;
  private waiting: Encoded[] = [];
  private waitingBytes = 0;
  private freeAt = 0;

  constructor(
    private readonly clock: Clock,
    private readonly options: StreamOptions,
  ) {}

  begin(run: Run): void {
    this.flush();
    this.run = run;
    this.psn = run.firstPsn;
    this.failed = false;
  }

  fail(): void {
    this.failed = true;
  }

  /** Sends nothing for a while, after what is already on its way. */
  pause(micros: number): void {
    this.freeAt = Math.max(this.freeAt, this.clock.now) + micros;
  }

  add(made: Encoded): void {
    const message = this.inVersion(made);
    const room = this.options.compress ? MAX_UNPACKED_BYTES : MAX_PACKET_BYTES - HEADER_BYTES;
    if (this.waitingBytes + message.bytes.length > room) this.flush();
    if (this.waiting.push(message) === 1) {
      const { waiting } = this;
      this.clock.after(LINGER_MICROS, () => waiting === this.waiting && this.flush());
    }
    this.waitingBytes += message.bytes.length;
  }

  flush(): void {
    if (this.waiting.length === 0) return;
    const messages = this.waiting;
    this.waiting = [];
    this.waitingBytes = 0;
    this.seal(messages, null);
  }

  /** Sends messages at once, with no others beside them. */
  sendApart(messages: readonly Encoded[], snapshot: SnapshotPart | null = null): void {
    this.flush();
    this.seal(
      messages.map((message) => this.inVersion(message)),
      snapshot,
    );
  }

  private inVersion(message: Encoded): Encoded {
    return this.options.newer ? { ...message, bytes: inNewerVersion(message.bytes) } : message;
  }

  private seal(messages: readonly Encoded[], snapshot: SnapshotPart | null): void {
    const { channel, compress, bytesPerMicro, send } = this.options;
    const { psn } = this;
    const { day, epoch } = this.run;
    const [stamp, free] = [this.clock.stamp(), BigInt(Math.ceil(this.freeAt)) * 1000n];
    const sendTime = stamp > free ? stamp : free;
    const body = messages.map((message) => message.bytes);
    const pack = compress && body.reduce((sum, each) => sum + each.length, 0) >= MIN_COMPRESSED_BYTES;
    const bytes = encodePacket({ channel, sequence: psn, sendTime, restarts: epoch % 8, compress: pack }, body);
    if (bytes.length > MAX_PACKET_BYTES && messages.length > 1) {
      const half = messages.length >> 1;
      this.seal(messages.slice(0, half), snapshot && { ...snapshot, last: false });
      this.seal(messages.slice(half), snapshot && { ...snapshot, first: false });
      return;
    }
    const sentAt = Number(sendTime / 1000n);
    this.freeAt = sentAt + bytes.length / bytesPerMicro;
    send(this.failed ? null : bytes, { channel, sentAt, snapshot }, () => {
      const [records, mdg] = [this.recordsOf(messages), this.headingOf(messages)];
      return { channel, day, epoch, psn, sentAt, snapshot, records, mdg };
    });
    this.psn++;
  }

  private headingOf(messages: readonly Encoded[]): MdgPacket {
    return {
      bare: this.run.bare,
      firstMdsn: messages.find(({ mdsn }) => mdsn !== undefined)?.mdsn ?? null,
      latestMdsn: messages[0].latest ?? null,
      announcements: messages.flatMap(
        ({ mdsn = 0n, message }) => message?.announcements.map((announcement) => ({ mdsn, announcement })) ?? [],
      ),
    };
  }

  private recordsOf(messages: readonly Encoded[]): TruthRecord[] {
    const records: TruthRecord[] = [];
    messages.forEach(({ mdsn = 0n, message }, place) => {
      if (message?.types.includes('summary')) this.summaryPsn = this.psn;
      for (const statement of message?.statements ?? []) {
        const { instrument, emm, book, clear, levels, orders, bbo, trades, retransmission, halfBuilt } = statement;
        const summaryPsn = trades.some((trade) => trade.aggressor !== 'UNKNOWN') ? this.summaryPsn : null;
        const instrumentId = instrumentIdOf(instrument);
        // prettier-ignore
        records.push({
          instrument, emm, book, clear, levels, orders, bbo, trades, retransmission, halfBuilt,
          instrumentId, mdsn, place, summaryPsn,
        });
      }
    });
    return records;
  }
}
