import { NANOS_PER_SECOND, type StatusEvent, type TimetableEvent, type TradeEvent } from '@tickbridge/events';
import { type Doubt, isInDoubt } from '@tickbridge/trades';
import { entryOf, type Evidence, TRAIT } from '../evidence';
import { type Instruments, MAIN_EMM } from '../instruments';

const TRADING: readonly StatusEvent['state'][] = ['CONTINUOUS', 'UNCROSSING', 'CONTINUOUS_UNCROSSING'];
const CLOSED: readonly (string | null)[] = ['INACCESSIBLE', 'CLOSED', 'CALL'];
/** Of all instruments together. */
const MAX_CHANGES = 10_000_000;
const MINUTE = 60n * NANOS_PER_SECOND;
/** Euronext's cities are so many hours ahead of UTC. */
const ZONES = [1n, 2n, 3n];

interface Change {
  readonly state: StatusEvent['state'];
  readonly time: bigint;
  readonly heard: bigint;
  readonly traits: number;
}

/** Each instrument's trading states through the capture, to set against its trades and the timetables. */
export class States {
  private readonly changes = new Map<string, Change[]>();
  private readonly planned = new Set<bigint>();
  /** By minute, the first scheduled change to continuous trading. */
  private readonly openings = new Map<bigint, StatusEvent>();
  private last: Change | null = null;
  private count = 0;

  constructor(
    private readonly instruments: Instruments,
    private readonly evidence: Evidence,
  ) {}

  onStatus(event: StatusEvent): void {
    const { instrumentId, emm, state, eventTime: time, inheritedFrom, qualifiers } = event;
    if (state === null) return;
    if (emm === MAIN_EMM) this.instruments.get(instrumentId).hidesDepth = qualifiers.includes('CALL_BBO_ONLY');
    const key = `${instrumentId} ${emm}`;
    const changes = this.changes.get(key) ?? [];
    const before = changes.at(-1);
    if (before?.state === state) return;
    if (++this.count > MAX_CHANGES)
      throw new Error(`the capture has over ${MAX_CHANGES} changes of state: verify fewer files at a time`);
    const hasLeft = inheritedFrom === null && ((before?.traits ?? 0) & TRAIT.inherited) !== 0;
    const departed = hasLeft ? TRAIT.departed : (before?.traits ?? 0) & TRAIT.departed;
    const [heard, traits] = [event.sendTime ?? time, departed | (inheritedFrom === null ? 0 : TRAIT.inherited)];
    // A contract's instruments share one.
    const { last } = this;
    const isShared = last?.state === state && last.time === time && last.heard === heard && last.traits === traits;
    this.changes.set(key, changes.concat((this.last = isShared ? last : { state, time, heard, traits })));
    const isScheduled =
      (event.reason ?? 'SCHEDULED') === 'SCHEDULED' &&
      (TRADING.includes(before?.state ?? null) || CLOSED.includes(before?.state ?? null));
    if (state === 'CONTINUOUS' && isScheduled && event.origin === 'FEED' && !event.rebroadcast)
      entryOf(this.openings, time / MINUTE, () => event);
  }

  onTimetable({ phases }: TimetableEvent): void {
    for (const { startTime, state } of phases)
      if (startTime !== null && !CLOSED.includes(state)) this.planned.add(startTime / MINUTE);
  }

  /** A lit trade needs a state in which orders match. The status and the trade may be stamped a moment apart. */
  checkTrade({ instrumentId, emm, channel, eventTime: time }: TradeEvent, doubts: readonly Doubt[]): void {
    const changes = this.changes.get(`${instrumentId} ${emm}`) ?? [];
    const first = changes.findLast((change) => change.time <= time - NANOS_PER_SECOND);
    const near = changes.filter(
      (change) => change.time > time - NANOS_PER_SECOND && change.time <= time + NANOS_PER_SECOND,
    );
    const trading = [first, ...near].find((change) => change !== undefined && TRADING.includes(change.state));
    if (trading !== undefined) this.evidence.agree('phases', channel, trading.traits);
    else if (first !== undefined && !isInDoubt(doubts, first.heard + 1n, time))
      this.evidence.differ('phases', first.traits, {
        instrumentId,
        emm,
        channel,
        time,
        what: `it trades while ${first.state}`,
      });
  }

  /**
   * A market has so many timetables that some phase starts at most full hours, so a match proves something only if no
   * other time zone fits as many openings.
   */
  checkTimetables(): void {
    const plannedIn = (zone: bigint): StatusEvent[] =>
      [...this.openings].flatMap(([minute, event]) =>
        [0n, 1n].some((late) => this.planned.has(minute + zone * 60n - late)) ? event : [],
      );
    const inUtc = plannedIn(0n);
    const [hours] = ZONES.toSorted((a, b) => plannedIn(b).length - plannedIn(a).length);
    const inLocal = plannedIn(hours);
    if (inUtc.length > inLocal.length) for (const { channel } of inUtc) this.evidence.agree('timetables', channel);
    if (inUtc.length >= inLocal.length) return;
    const what = `it opens ${hours} h before its timetable says`;
    for (const { instrumentId, emm, channel, eventTime: time } of inLocal)
      this.evidence.differ('timetables', 0, { instrumentId, emm, channel, time, what });
  }
}
