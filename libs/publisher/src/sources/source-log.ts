/**
 * All groups of a prefix append to one log, in no transaction, and fold it alike. So the order of its records decides.
 *
 * - `open`: a leader is about to publish these channels. It writes one after each claim's first checkpoint, and reads
 *   the log up to it before it sends any event.
 * - `claim`: a channel wants rights for a day, and gets those that are free.
 * - `revoke`: a channel loses rights that nobody was using when the writer had read up to `seen`. It is void if the
 *   channel has been opened since, so a leader either voids it or learns of it before it publishes.
 */
import { KafkaError } from '@tickbridge/kafka';
import { z } from 'zod';
import type { Left } from '../ledger/checkpoint';
import type { LedgerPage } from '../log/group-log';
import { DaySources, type Revocation } from './day-sources';
import { TRADE_RIGHTS } from './rights';

/** Each group settles one with its next transaction, so only a group that has long been away could miss an older one. */
const KEPT_REVOCATIONS = 1000;

/** Each of `rights` is an id, an EMM and a bit for each right. */
const CLAIM = z.object({
  day: z.int(),
  channel: z.int(),
  rights: z.array(z.tuple([z.string(), z.number(), z.number()])),
});
export type Claim = z.output<typeof CLAIM>;

const RECORD = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('open'), channels: z.array(z.int()) }),
  // `opened` is the offset of its writer's `open`.
  z.object({ kind: z.literal('claim'), opened: z.int(), claims: z.array(CLAIM) }),
  z.object({
    kind: z.literal('revoke'),
    channel: z.int(),
    rights: z.int(),
    from: z.number().optional(),
    until: z.number(),
    seen: z.int(),
  }),
]);
export type SourceRecord = z.output<typeof RECORD>;

/** All that is needed of Kafka, so that a model can stand in for it. */
export interface SourceTopic {
  readonly name: string;
  /** As `GroupLog.read`. */
  read(from: number | null): Promise<LedgerPage | null>;
  /** Returns the record's offset. */
  append(key: string, value: string): Promise<number>;
  close(): void;
}

/** What the prefix's log of sources says, as far as it has been read. */
export class SourceLog {
  /** The latest first. */
  days: DaySources[] = [];
  /** The channels that have lost rights on the latest day, until the owner takes them out. */
  readonly revoked = new Set<number>();
  position: number | null = null;
  /** By channel, the offset of its last `open`. */
  private readonly opened = new Map<number, number>();
  /** Those of trades. */
  private revocations: Revocation[] = [];

  constructor(private readonly topic: SourceTopic) {}

  /** Returns its offset, once the log has been read past it. */
  async write(record: SourceRecord): Promise<number> {
    const known = this.position ?? 0;
    const offset = await this.topic.append(record.kind, JSON.stringify(record));
    // Nobody wrote in between, so reading would only keep a trade waiting.
    if (offset === this.position) {
      this.apply(offset, record);
      return this.position++;
    }
    // The topic has lost its last records, or has been made anew.
    if (offset < known) this.forget();
    await this.read();
    if ((this.position ?? 0) <= offset) throw new KafkaError(`Topic ${this.topic.name} does not show offset ${offset}`);
    return offset;
  }

  /** Reads to the end. Calls may overlap. */
  async read(): Promise<void> {
    for (;;) {
      const from = this.position;
      const page = await this.topic.read(from);
      if (this.position !== from) continue;
      if (page === null) this.forget();
      else {
        for (const { offset, value } of page.records) this.apply(offset, parse(value));
        this.position = page.next;
        if (page.isAtEnd) return;
      }
    }
  }

  dayOf(day: number): DaySources | undefined {
    return this.days.find((each) => each.day === day);
  }

  /** Those that have come since these trades were left out. */
  revocationsOf({ to, seen }: Left): Revocation[] {
    return this.revocations.filter(({ channel, offset }) => channel === to && offset >= seen);
  }

  /** Every reader passes over the same records, so one that is not ours does no harm. */
  private apply(offset: number, record: SourceRecord | undefined): void {
    if (record?.kind === 'open') {
      for (const channel of record.channels) this.opened.set(channel, offset);
    } else if (record?.kind === 'claim') {
      const isSibling = (holder: number): boolean => this.opened.get(holder) === record.opened;
      for (const { day, channel, rights } of record.claims) {
        const sources = this.dayOf(day) ?? this.begin(day);
        for (const [id, emm, wanted] of rights) sources.claim(id, emm, wanted, channel, isSibling);
      }
    } else if (record?.kind === 'revoke' && (this.opened.get(record.channel) ?? -1) < record.seen) {
      const { channel, rights, until, from = until } = record;
      const revocation = { channel, offset, from, until };
      for (const sources of this.days) sources.revoke(revocation, rights);
      if ((rights & TRADE_RIGHTS) !== 0) this.revocations = [...this.revocations, revocation].slice(-KEPT_REVOCATIONS);
      this.revoked.add(channel);
    }
  }

  /** Of the days before it, only the last is kept. */
  private begin(day: number): DaySources {
    const sources = new DaySources(day);
    const later = this.days.filter((each) => each.day > day);
    if (later.length === 0) this.revoked.clear();
    this.days = [...later, sources, ...this.days.slice(later.length, later.length + 1)];
    return sources;
  }

  private forget(): void {
    this.position = null;
    this.days = [];
    this.revocations = [];
    this.opened.clear();
  }
}

function parse(value: Buffer | null): SourceRecord | undefined {
  try {
    return RECORD.parse(JSON.parse(String(value)));
  } catch {
    return undefined;
  }
}
