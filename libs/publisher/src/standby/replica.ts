import { BatchCursor, type EventBatch, type PacketRange, WRITERS } from '@tickbridge/events';
import type { Handover } from '@tickbridge/feed';
import { type BatchQueue, type Clock, PublishedRanges } from '@tickbridge/outbox';
import type { ChannelSummary, Checkpoint } from '../ledger/checkpoint';
import type { LedgerEntry } from '../log/group-log';
import type { Ledger } from '../ledger/ledger';
import { LedgerRewrite } from '../ledger/ledger-rewrite';
import { LostCommits } from '../ledger/lost-commits';
import type { OwnChannels } from '../ownership/own-channels';
import type { Ownership } from '../ownership/ownership';
import type { LogLevel } from '../commit/publisher';
import { BookRegister } from '../ledger/book-register';
import { isInStep, notesAfter, notesOfSuccessor, progressOf, withNotesOf } from './channel-notes';
import { type Candidate, Election } from './election';
import { PendingLosses } from './pending-losses';
import type { PublishedRecords } from './published-records';
import type { Decoder } from './decoder';
import { checkedMove, type ReplicaState } from './replica-state';
import { StandbyBuffer } from './standby-buffer';
import { DuplicateFilter } from './duplicate-filter';

/** How long a new leader waits for its lines to reach the last leader's packets, before it calls its books STALE. */
export const CATCH_UP_MILLIS = 400;
/** A standby that holds more than this is taken to hold facts, without looking. */
const INSPECTED_BYTES = 16 * 1024 * 1024;

/** What one transaction carries. */
export interface Load {
  readonly batches: EventBatch[];
  /** Nothing is left behind. */
  readonly isAll: boolean;
  readonly channels?: readonly ChannelSummary[];
  readonly doubted?: PublishedRanges;
  readonly duplicates?: DuplicateFilter;
  readonly tradedUntil?: Checkpoint['tradedUntil'];
  readonly left?: Checkpoint['left'];
  onCommitted?(): void;
}

export interface ReplicaOptions {
  ledger: Ledger;
  queue: BatchQueue;
  clock: Clock;
  run: string;
  decoder: Decoder;
  published: PublishedRecords;
  own: OwnChannels;
  ownership: Ownership;
  /** Another run leads, or has led, so nothing that this one committed is current. */
  onStandby(): void;
  onLog(level: LogLevel, text: string): void;
}

/** A live replica's place in its group: what it keeps while another leads, and how it takes over. */
export class Replica implements Candidate {
  readonly counts = { takeovers: 0, repeatedFacts: 0 };
  /** The group's last checkpoint, whoever wrote it, with what other groups published of a channel that moves here. */
  latest: Checkpoint | null = null;
  /** The process is stopping, and would have another replica lead. */
  isLeaving = false;
  readonly lost = new LostCommits();
  private state: ReplicaState = 'CURRENT';
  private predecessor: Checkpoint | null = null;
  private preparation = { hasReports: true, since: 0 };
  /** What the decoder has been asked to restate the books from. Its answer to any other request counts for nothing. */
  private awaited: Handover | null = null;
  /** By channel, the furthest packet that this replica has processed. */
  private readonly heard = new Map<number, PacketRange>();
  private readonly buffer: StandbyBuffer;
  private readonly losses = new PendingLosses();
  private readonly own: OwnChannels;
  private readonly books: BookRegister;
  private readonly rewrite: LedgerRewrite;
  private readonly election: Election;

  constructor(private readonly options: ReplicaOptions) {
    this.own = options.own;
    this.buffer = new StandbyBuffer(options.published.instruments);
    this.books = new BookRegister(options.ledger.books);
    this.rewrite = new LedgerRewrite(options.ledger);
    this.election = new Election(options.ledger, options.run, options.clock, this);
  }

  /** If it leads, it has yet to restate the books. */
  get isTakingOver(): boolean {
    return this.state !== 'CURRENT' && this.state !== 'RESTATED';
  }

  get hasTakenOver(): boolean {
    return this.state === 'CURRENT';
  }

  /** Only a fill has written since this run did, so its books stand. It need only learn the fill's reports. */
  get isResuming(): boolean {
    return this.state === 'CURRENT' && this.latest?.byFill === true;
  }

  /** It leads, and must not publish anything yet. */
  get isPreparing(): boolean {
    const { hasReports, since } = this.preparation;
    if (!hasReports) return true;
    if (this.state !== 'CATCHING_UP') return this.state === 'RESTATING';
    if (Math.abs(this.options.clock.now() - since) >= CATCH_UP_MILLIS) return false;
    return [...this.heard.values()].some((range) => this.ranges.hasPassed(range, range.last + 1));
  }

  /** A transaction is due, even with an empty queue. */
  get hasNews(): boolean {
    return this.state !== 'CURRENT' || (this.isLeaving && this.latest?.resigning === false);
  }

  get condition(): 'responsive' | 'busy' | 'hung' {
    return this.options.decoder.condition?.() ?? 'responsive';
  }

  get hasNothingToGive(): boolean {
    const { queue, run } = this.options;
    // Looking into the queue releases its head, which a transaction in doubt must keep.
    return this.isTakingOver && this.latest?.run !== run ? !this.holdsFacts() : queue.isEmpty;
  }

  get isInStep(): boolean {
    const { decoder } = this.options;
    const notes = this.latest?.channels.filter(({ channel }) => this.own.has(channel));
    return isInStep(notes ?? [], decoder.channels());
  }

  get knowsOfLoss(): boolean {
    return this.lost.isOverlooked;
  }

  get concludedMillis(): number {
    const { published, clock } = this.options;
    return this.buffer.concludedFor((id) => published.reports.get(id) !== undefined, clock.now());
  }

  get coversLeader(): boolean {
    return this.options.ownership.comparison().lacking.length === 0;
  }

  /** What this run's checkpoints say of the group's channels. */
  get claims(): Checkpoint['claims'] {
    return this.options.ownership.claims;
  }

  get ranges(): PublishedRanges {
    return this.latest?.ranges ?? new PublishedRanges();
  }

  /** Returns what is to be queued of a batch, if anything. */
  admit(whole: EventBatch): EventBatch | null {
    if (!this.isTakingOver) return whole;
    const { ownership } = this.options;
    const batch = this.own.partOf(whole);
    for (const range of batch.packets) {
      ownership.noteHeard(range);
      const last = this.heard.get(range.channel);
      const order = last && (range.tradingDay - last.tradingDay || range.epoch - last.epoch || range.last - last.last);
      if (order === undefined || order > 0) this.heard.set(range.channel, range);
    }
    const rest = this.losses.exchange(this.buffer.divide(batch));
    return rest.count > 0 || rest.packets.length > 0 ? rest : null;
  }

  /** The ledger has been read to its end. Returns its checkpoint, if that is another run's. */
  follow(isNew: boolean): Checkpoint | null {
    const leader = this.heedLedger();
    this.election.noteReading(isNew);
    return leader;
  }

  reasonToClaim(isStopping: boolean): string | null {
    const { decoder, ownership } = this.options;
    const isEligible = (isStopping || !this.isLeaving) && (!this.isTakingOver || decoder.canLead());
    if (!isEligible || ownership.isAwaitingMove || this.condition === 'hung') return null;
    return this.election.reasonToClaim(isStopping);
  }

  /** The ledger has been read up to this run's claim, and any transaction in doubt is settled. */
  claimed(): void {
    const { queue, decoder, clock } = this.options;
    this.latest = this.heedLedger() ?? this.options.ledger.checkpoint;
    this.election.noteClaim();
    this.books.forget();
    this.rewrite.forget();
    if (this.state !== 'CURRENT') {
      this.enter('CATCHING_UP');
      queue.keepFactsOnly();
    } else if (!this.isResuming) return;
    const preparation = { hasReports: false, since: clock.now() };
    this.preparation = preparation;
    void decoder.catchUp().then(() => (preparation.hasReports = true));
  }

  /** Consumers or Redis do not hold what this run believes, so it must take over from the ledger as from another run. */
  startAfresh(): void {
    const { ledger, queue, onStandby } = this.options;
    this.enter('STANDBY');
    this.latest = this.predecessor = ledger.checkpoint;
    queue.keepFactsOnly();
    this.heard.clear();
    onStandby();
  }

  failed(error: unknown): void {
    // Only a failure leads to another claim or another leader, and either outdates the handover.
    if (this.isTakingOver) this.enter('STANDBY');
    this.election.noteFailure(error);
  }

  /** The next transaction. A takeover first sends the inherited facts, and has the books restated before the last of them. */
  take(maxBytes: number): Load {
    const { queue } = this.options;
    if (this.state === 'CATCHING_UP' && queue.take(maxBytes).isAll) this.askToRestate();
    if (this.state === 'RESTATING') return { batches: [], isAll: false };
    const duplicates = this.newFilter();
    const taken = queue.take(maxBytes);
    const inherited = this.state === 'RESTATED' ? taken.inherited : new Set(this.isTakingOver ? taken.batches : []);
    const channels = this.notesWith([...inherited].flatMap(({ packets }) => packets));
    const batches = taken.batches.map((batch) => {
      const isInherited = inherited.has(batch);
      return duplicates.withoutRepeats(this.own.partOf(batch, isInherited), isInherited);
    });
    const own = batches.filter((_, at) => !inherited.has(taken.batches[at]));
    return { batches, isAll: taken.isAll, channels: notesAfter(channels, own), duplicates };
  }

  entriesOf(batches: readonly EventBatch[], ranges: PublishedRanges): { entries: LedgerEntry[]; entriesFrom?: number } {
    const { entries, entriesFrom } = this.rewrite.next();
    const { inheritedBooks } = this.options.ownership;
    return { entries: [...entries, ...inheritedBooks, ...this.books.changes(batches, ranges)], entriesFrom };
  }

  committed({ duplicates }: Load, checkpoint: Checkpoint): void {
    this.latest = checkpoint;
    this.options.ownership.committed();
    if (duplicates === undefined) return;
    const { published } = this.options;
    for (const [reportId, place] of duplicates.reports) published.learnIds({ reportId, tradeId: null }, place);
    for (const [tradeId, place] of duplicates.wholesaleTrades) published.learnIds({ reportId: null, tradeId }, place);
    this.counts.repeatedFacts += duplicates.repeats;
    if (this.state !== 'RESTATED' || this.options.queue.hasInherited) return;
    this.enter('CURRENT');
    this.counts.takeovers++;
    this.options.onLog('info', `Took over from run ${this.predecessor?.run}, in term ${checkpoint.term}`);
  }

  lacked(): PacketRange[] {
    const { queue, ownership } = this.options;
    // A channel that the leader does not publish is a reason of its own to claim, except for a replica's last facts.
    const ignored = this.isLeaving ? [] : ownership.comparison().extra;
    return [...queue.heldPackets()].filter((range) => !this.isSettled(range) && !ignored.includes(range.channel));
  }

  unpublished(): number[] {
    return this.options.ownership.unpublished();
  }

  isWorthRescuing(): boolean {
    const isPassed = (range: PacketRange): boolean => this.ranges.hasPassed(range, range.last);
    if (!this.lacked().every(isPassed) || this.holdsFacts()) return true;
    this.options.queue.dropCovered(isPassed);
    return false;
  }

  private enter(state: ReplicaState): void {
    this.state = checkedMove(this.state, state);
    this.awaited = null;
  }

  private heedLedger(): Checkpoint | null {
    const { ledger, queue, run, ownership, onStandby, onLog } = this.options;
    if (ledger.checkpoint?.run === run) return null;
    const checkpoint = ownership.progress();
    this.lost.heedMove(checkpoint, checkpoint !== ledger.checkpoint, (channel) => this.own.has(channel));
    if (checkpoint === null) this.latest = this.predecessor = null;
    if (checkpoint === this.predecessor || checkpoint === null) return checkpoint;
    // The successor that it asked for has dropped them on purpose, and taking the lead back would void every book.
    if (this.latest?.run === run && this.latest.resigning) this.own.drop(ownership.comparison().extra);
    if (checkpoint.run !== this.latest?.run) onLog('info', `Standing by for run ${checkpoint.run}`);
    const wasOwn = !this.isTakingOver || this.latest?.run === run;
    this.enter('STANDBY');
    this.latest = this.predecessor = checkpoint;
    queue.dropCovered((range) => this.isSettled(range, checkpoint.ranges));
    this.buffer.thin(this.newFilter());
    if (wasOwn) {
      queue.keepFactsOnly();
      this.heard.clear();
      onStandby();
    }
    return checkpoint;
  }

  /** It is published, or is not this group's to publish. */
  private isSettled(range: PacketRange, ranges = this.ranges): boolean {
    return ranges.covers(range) || !this.own.has(range.channel);
  }

  /** The channels' notes once these inherited packets are published. */
  private notesWith(inherited: readonly PacketRange[]): readonly ChannelSummary[] {
    const notes = withNotesOf(this.latest?.channels ?? [], this.own.channels);
    if (this.state === 'CURRENT') return notes;
    return notesOfSuccessor(notes, this.ranges, this.ownOf(inherited));
  }

  private ownOf(packets: readonly PacketRange[]): PacketRange[] {
    return packets.filter(({ channel }) => this.own.has(channel));
  }

  /** Packets that the decoder sends meanwhile need not be in the handover: it cannot be behind its own. */
  private askToRestate(): void {
    const { queue, decoder } = this.options;
    queue.release();
    const packets = this.ownOf([...queue.heldPackets()]);
    this.enter('RESTATING');
    const handover = (this.awaited = {
      channels: progressOf(this.notesWith(packets), this.ranges.with(packets), this.predecessor),
      books: [...this.options.ledger.books.books((channel) => this.own.has(channel))],
      lost: this.own.lost,
    });
    decoder.takeOver(handover, () => {
      if (this.awaited !== handover) return;
      this.enter('RESTATED');
      this.heard.clear();
      queue.keepFactsOnly();
      for (const batch of [...this.buffer.empty(this.newFilter()), ...this.losses.empty()]) queue.push(batch);
    });
  }

  private holdsFacts(): boolean {
    const { queue } = this.options;
    const { batches, isAll } = queue.take(INSPECTED_BYTES);
    queue.release();
    const duplicates = this.newFilter();
    for (const batch of isAll ? batches : []) {
      for (
        const event = new BatchCursor(duplicates.withoutRepeats(this.own.partOf(batch, true), true));
        event.next();
      ) {
        if (event.topic !== WRITERS.feed.number) return true;
      }
    }
    return !isAll;
  }

  private newFilter(): DuplicateFilter {
    return new DuplicateFilter(this.predecessor, this.options.published, this.latest);
  }
}
