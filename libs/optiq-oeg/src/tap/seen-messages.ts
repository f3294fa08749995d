import type { EventLog } from '@tickbridge/events';
import { DIGEST_BYTES, digestOf } from '../wire';
import type { Link, Session } from './link';

const PAGE = 64;
/** Pages and spans kept, in memory and in the marks: 16 million messages. With more, the oldest go. */
export const MAX_RECORDS = 262_144;
/** Past this many days, the one that was begun first goes. */
export const MAX_DAYS = 8;
const ANONYMOUS = '~';

/** The digests of 64 consecutive messages of one session. 0 is a message not seen. */
interface Page {
  readonly mark: string;
  readonly session: string;
  readonly seen: Buffer;
  /** One bit a message: its events have gone to the log. */
  published: bigint;
}

/** What to hand back once a message's events are in the log. */
export interface Receipt {
  page: Page;
  slot: number;
}

interface Sighting {
  repeat: boolean;
  /** How many other messages the session had shown with that number before this one. */
  epoch: number;
  receipt: Receipt | null;
}

export function anonymousName({ client, firstTime }: Link): string {
  return `${ANONYMOUS}${client}@${firstTime}`;
}

/**
 * Which messages have been published. It is saved as marks, which commit with the events, so that a later run knows
 * too. A mark is `<day>/<page>/<session>`, with digests, and `#<epoch>` added for numbers that were used again; or `<day>/span/<client>@<time>`, with the last time up to
 * which that connection's unnumbered events are published.
 */
export class SeenMessages {
  /** By `<day>/<page>`, that page of every session. */
  private readonly pages = new Map<string, Page[]>();
  private readonly marksByDay = new Map<number, Set<string>>();
  private records = 0;
  private readonly earlierHighest = new Map<string, number>();
  private readonly earlierSpans = new Map<string, [from: bigint, to: bigint][]>();
  private readonly changes = new Map<string, Page | string | null>();

  constructor(marks: ReadonlyMap<string, string> = new Map()) {
    const dayOf = (mark: string): number => parseInt(mark, 10);
    for (const [mark, value] of [...marks].sort(([a], [b]) => dayOf(a) - dayOf(b))) this.restore(mark, value);
  }

  /** Of an earlier run. */
  highestOf({ day, name }: Session): number | null {
    return this.earlierHighest.get(`${day}/${name}`) ?? null;
  }

  /** Records the message. Its receipt is null if the session itself had shown it. */
  note(session: Session, number: number, frame: Buffer): Sighting {
    const { day, name, anonymous } = session;
    const digest = digestOf(frame);
    const slot = number % PAGE;
    const digestIn = ({ seen }: Page): number => seen.readUIntLE(slot * DIGEST_BYTES, DIGEST_BYTES);
    const place = `${day}/${Math.floor(number / PAGE)}`;
    const peers = this.pages.get(place) ?? [];
    for (let epoch = 0; ; epoch++) {
      const own = epoch === 0 ? name : `${name}#${epoch}`;
      const page = peers.find((peer) => peer.session === own) ?? this.addPage(day, place, own);
      if (digestIn(page) === digest) return { repeat: true, epoch, receipt: null };
      if (digestIn(page) !== 0) continue;
      const repeat = peers.some(
        (peer) => (anonymous || peer.session.startsWith(ANONYMOUS)) && digestIn(peer) === digest,
      );
      page.seen.writeUIntLE(digest, slot * DIGEST_BYTES, DIGEST_BYTES);
      return { repeat, epoch, receipt: { page, slot } };
    }
  }

  published({ page, slot }: Receipt): void {
    page.published |= 1n << BigInt(slot);
    if (this.changes.get(page.mark) !== null) this.changes.set(page.mark, page);
  }

  /** Whether an earlier run published what this connection showed at this time. */
  covers({ client }: Link, time: bigint): boolean {
    return this.earlierSpans.get(client)?.some(([from, to]) => from <= time && time <= to) ?? false;
  }

  publishedUntil(link: Link, day: number, time: bigint): void {
    const mark = `${day}/span/${link.client}@${link.firstTime}`;
    if (time > link.announcedUntil) link.announcedUntil = time;
    this.register(day, mark);
    this.changes.set(mark, String(link.announcedUntil));
  }

  /** Adds what has changed to the log's open batch. */
  save(log: EventLog): void {
    for (const [mark, change] of this.changes) {
      log.mark(mark, change === null || typeof change === 'string' ? change : publishedDigests(change));
    }
    this.changes.clear();
  }

  private restore(mark: string, value: string): void {
    const [day, number, name] = mark.split('/');
    const span = /^\d+\/span\/(.+)@(\d+)$/.exec(mark);
    if (span !== null && /^\d+$/.test(value)) {
      this.register(Number(day), mark);
      this.earlierSpans.set(span[1], [...(this.earlierSpans.get(span[1]) ?? []), [BigInt(span[2]), BigInt(value)]]);
      return;
    }
    const digests = Buffer.from(value, 'base64');
    if (!/^\d+\/\d+\/./.test(mark) || digests.length !== PAGE * DIGEST_BYTES) {
      throw new Error("the group's ledger holds a mark that is not the order tap's: give the tap a group of its own");
    }
    const page = this.addPage(Number(day), `${day}/${number}`, name);
    digests.copy(page.seen);
    for (let slot = 0; slot < PAGE; slot++) {
      if (digests.readUIntLE(slot * DIGEST_BYTES, DIGEST_BYTES) === 0) continue;
      page.published |= 1n << BigInt(slot);
      const session = `${day}/${name}`;
      this.earlierHighest.set(session, Math.max(this.earlierHighest.get(session) ?? 0, Number(number) * PAGE + slot));
    }
  }

  private addPage(day: number, place: string, session: string): Page {
    const page = { mark: `${place}/${session}`, session, seen: Buffer.alloc(PAGE * DIGEST_BYTES), published: 0n };
    this.register(day, page.mark);
    this.pages.set(place, [...(this.pages.get(place) ?? []), page]);
    return page;
  }

  private register(day: number, mark: string): void {
    const { marksByDay } = this;
    const marks = marksByDay.get(day) ?? new Set();
    if (marks.has(mark)) return;
    marksByDay.set(day, marks.add(mark));
    this.changes.delete(mark);
    this.records++;
    while (this.records > MAX_RECORDS || marksByDay.size > MAX_DAYS) this.forgetOldest();
  }

  private forgetOldest(): void {
    const [[day, marks]] = this.marksByDay;
    const [mark] = marks;
    marks.delete(mark);
    if (marks.size === 0) this.marksByDay.delete(day);
    this.records--;
    this.changes.set(mark, null);
    const place = mark.split('/', 2).join('/');
    const kept = this.pages.get(place)?.filter((page) => page.mark !== mark) ?? [];
    if (kept.length > 0) this.pages.set(place, kept);
    else this.pages.delete(place);
  }
}

/** A message that still waits to be published must not count as seen after a crash. */
function publishedDigests({ seen, published }: Page): string {
  const digests = Buffer.from(seen);
  for (let slot = 0; slot < PAGE; slot++) {
    if (((published >> BigInt(slot)) & 1n) === 0n) digests.fill(0, slot * DIGEST_BYTES, (slot + 1) * DIGEST_BYTES);
  }
  return digests.toString('base64');
}
