import { FRAME } from '@tickbridge/sbe';
import { digestOf, type OegMessage } from '../wire';
import { changesOf, pairingOf } from './account-changes';
import type { Notice } from './notices';
import { type Recall, type Report, reportOf, type ResynchronizationReport } from './reports';
import type { RequestDesk } from './request-desk';
import type { JournalEntry, SessionState } from './session-state';
import type { Position } from './settings';

/** A repeat is told from a number used again among this many of the latest messages. Beyond, it counts as the latter. */
const KEPT_DIGESTS = 65_536;

export interface InboxPorts {
  record(entry: JournalEntry): void;
  onReport(report: Report): void;
  onNotice(notice: Notice): void;
  /** Only a Logon asks for a resend, so a gap costs the connection. */
  onGap(cause: string): void;
  onRenumbered(cause: string): void;
  hasEnded(): boolean;
}

/** Takes the gateway's numbered messages, each once and in order, to the caller, the desk and the account. */
export class Inbox {
  /** The last message that was taken, and the last that the caller had before this run. */
  taken: number;
  private readonly known: number;
  /** The message that was missing when the last connection was given up for it. */
  private missing: number | null = null;
  private readonly digests = new Float64Array(KEPT_DIGESTS);
  private readonly recall: Recall;

  constructor(
    resumeAfter: Position | undefined,
    private readonly state: SessionState,
    private readonly desk: RequestDesk,
    private readonly ports: InboxPorts,
  ) {
    if (resumeAfter !== undefined && resumeAfter.day > state.day) {
      throw new RangeError(`resumeAfter is of day ${resumeAfter.day}, and today is day ${state.day}`);
    }
    this.known = resumeAfter === undefined ? state.received : resumeAfter.day === state.day ? resumeAfter.sequence : 0;
    this.taken = Math.min(this.known, state.tracked);
    this.recall = {
      booksOf: (id) => state.lists.get(id ?? -1)?.slice() ?? null,
      reprices: (fill) => state.account.isFinalPrice(pairingOf(fill), fill.executionID),
    };
  }

  /** Whether the gateway has yet to resend something that the caller or the journal has had. */
  get isBehind(): boolean {
    return this.taken < this.expected;
  }

  get shortfall(): string {
    return `the gateway's last message is ${this.taken}, and ours ${this.expected}`;
  }

  private get expected(): number {
    return Math.max(this.known, this.state.received);
  }

  take(message: OegMessage, sequence: number, frame: Buffer): void {
    const digest = digestOf(frame);
    if (sequence <= this.taken) {
      if (this.digests[sequence % KEPT_DIGESTS] === digest) return;
      return this.ports.onRenumbered(`the gateway has used the number ${sequence} again, for a ${message.name}`);
    }
    if (sequence > this.taken + 1 && !this.passesGap(sequence)) return;
    this.digests[sequence % KEPT_DIGESTS] = digest;
    this.taken = sequence;
    this.report(message, sequence);
  }

  /** A template to come will start with its number, as all others do, and must not look like a gap. */
  takeUnknown(frame: Buffer): void {
    this.ports.onNotice({ kind: 'UNKNOWN_MESSAGE', templateId: frame.readUInt16LE(FRAME.templateId) });
    if (frame.readUInt16LE(FRAME.blockLength) < 4 || frame.readUInt32LE(FRAME.block) !== this.taken + 1) return;
    const sequence = ++this.taken;
    this.ports.record({ type: 'received', sequence, changes: sequence > this.state.tracked ? [] : undefined });
  }

  /** A gap that is still there after a Logon is for good. */
  private passesGap(sequence: number): boolean {
    const firstMissing = this.taken + 1;
    if (this.missing !== firstMissing) {
      this.missing = firstMissing;
      this.ports.onGap(`message ${sequence} came where ${firstMissing} was due`);
      return false;
    }
    this.desk.doubt();
    this.ports.onNotice({ kind: 'GAP', firstMissing, lastMissing: sequence - 1 });
    return !this.ports.hasEnded();
  }

  /** The caller has it before the journal does: a crash between the two repeats a report, and loses none. */
  private report(message: OegMessage, sequence: number): void {
    const { state, desk, ports } = this;
    if (message.name === 'InstrumentSynchronizationList' && message.fields.resynchronizationID !== null) {
      const books = message.fields.InstrumentSynchronizationSection.flatMap(({ symbolIndex, eMM }) =>
        symbolIndex === null ? [] : [{ symbolIndex, emm: eMM ?? 1 }],
      );
      ports.record({ type: 'listed', id: message.fields.resynchronizationID, books });
    }
    const report = reportOf(message, { day: state.day, sequence }, this.recall);
    if (report.kind === 'RESYNCHRONIZED' && sequence > state.received) desk.doubt();
    const { sent, request, fate } = desk.answeredBy(report) ?? {};
    const entry: JournalEntry = { type: 'received', sequence, answers: sent?.clientOrderId };
    if (sequence > state.tracked) {
      entry.changes = changesOf(report, request, state.account);
      if (report.kind === 'MASS_CANCELLED') entry.sweeps = request;
      if (report.kind === 'RESYNCHRONIZED') entry.voids = this.voidedBy(report);
    }
    desk.conclude(entry, sent, fate, () => sequence > this.known && ports.onReport(report));
  }

  private voidedBy({ books, validUntil, message }: ResynchronizationReport): { id: number; after: bigint } | undefined {
    const { account } = this.state;
    const isSure =
      validUntil !== null && (books === null ? !account.hasChangedSince(validUntil) : account.remembers(validUntil));
    if (!isSure) this.ports.onNotice({ kind: 'IN_DOUBT' });
    return validUntil === null ? undefined : { id: message.fields.resynchronizationID ?? -1, after: validUntil };
  }
}
