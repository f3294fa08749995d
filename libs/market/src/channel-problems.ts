import { MILLIS_PER_DAY } from '@tickbridge/events';
import { type ChannelPlan, type ChannelStatus, destinationText, type Lines, type Problem } from '@tickbridge/feed';
import { type Finding, ProblemList } from './problem-list';

/** A channel that recovers for longer than this has a problem, even if its snapshot lines are heard. */
const LONG_RECOVERY_MILLIS = 60_000;
/** Unknown codes past this many are only counted. */
const MAX_UNKNOWN_NAMES = 20;

type State = ChannelStatus['state'];

/** Works out what is wrong with one channel. Every time is in milliseconds since 1970. */
export class ChannelProblems {
  /** Those that the protocol raises and clears. */
  readonly raised = new ProblemList();
  private readonly found = new ProblemList();
  private readonly unknown = new Set<string>();
  /** Since when packets have been expected: the start, the schedule's open, or the end of a stall of our own. */
  private expectedSince: number | null = null;
  /** Since when some line has been up without a break. */
  private heardSince: number | null = null;
  private recoveringSince: number | null = null;
  /** Since when the snapshot channel has been wanted and has said nothing. */
  private snapshotsQuietSince: number | null = null;
  /** The same, once that is too long. Giving up on the channel mends nothing, so only a packet of it ends this. */
  private snapshotsUnheardSince: number | null = null;

  constructor(
    private readonly plan: ChannelPlan,
    private readonly lines: Lines,
    private readonly silenceMillis: number,
  ) {}

  list(): Problem[] {
    return [...this.found.list(), ...this.raised.list()];
  }

  /** True the first time. The problem stays, since only a newer program can mend it. */
  noteUnknown(name: string, now: number): boolean {
    if (this.unknown.has(name) || this.unknown.size >= MAX_UNKNOWN_NAMES) return false;
    this.unknown.add(name);
    const text = `the exchange sends what this version does not know: ${[...this.unknown].join(', ')}`;
    this.raised.raise({ kind: 'UNKNOWN_CODES', text }, now);
    return true;
  }

  wantSnapshots(wanted: boolean, now: number): void {
    this.snapshotsQuietSince = wanted && this.plan.snapshot ? (this.snapshotsQuietSince ?? now) : null;
  }

  snapshotHeard(now: number): void {
    if (this.snapshotsQuietSince !== null) this.snapshotsQuietSince = now;
    this.snapshotsUnheardSince = null;
  }

  /** We were not listening until now, so the quiet is nobody else's fault. */
  excuse(now: number): void {
    if (this.found.list().every(({ kind }) => kind !== 'UNHEARD')) this.expectedSince = now;
    if (this.snapshotsUnheardSince === null) this.snapshotHeard(now);
  }

  review(state: State, marketOpen: boolean | null, now: number): void {
    const isHeard = state !== 'CLOSED' && this.lines.status().some(({ up }) => up);
    this.expectedSince = marketOpen === false ? null : (this.expectedSince ?? now);
    this.heardSince = isHeard ? (this.heardSince ?? now) : null;
    this.recoveringSince = state === 'RECOVERING' ? (this.recoveringSince ?? now) : null;
    const quietSince = this.snapshotsQuietSince ?? now;
    if (isHeard && now - quietSince > this.silenceMillis) this.snapshotsUnheardSince ??= quietSince;
    this.found.update(
      [...this.ofChannel(state, marketOpen, now), ...this.ofLines(now), ...this.ofSnapshots(state, now)],
      now,
    );
  }

  private ofChannel(state: State, marketOpen: boolean | null, now: number): Finding[] {
    const { expectedSince, lines } = this;
    if (expectedSince === null || now - expectedSince <= this.silenceMillis) return [];
    if (state === 'LIVE' || state === 'RECOVERING') return [];
    const { lastHeard } = lines;
    // A channel that the exchange has closed early did start.
    const hasNotStarted = marketOpen === true && lastHeard < now - (now % MILLIS_PER_DAY);
    if (state === 'CLOSED' && !hasNotStarted) return [];
    const names = lines.status().map(({ name }, at) => `${name} (${destinationText(lines.addressOf(at))})`);
    const isDead = lines.status().every(({ up }) => !up);
    const text = `${isDead ? 'nothing' : 'no good new packet'} is heard on line ${names.join(' or ')}`;
    return [{ kind: 'UNHEARD', text, since: Math.max(expectedSince, isDead ? lastHeard : now - this.silenceMillis) }];
  }

  private ofLines(now: number): Finding[] {
    const { heardSince, lines } = this;
    if (heardSince === null || now - heardSince < this.silenceMillis) return [];
    const found: Finding[] = [];
    for (const [at, { name: line, up, since }] of lines.status().entries()) {
      const loss = lines.lossOf(at);
      if (up && loss === null) continue;
      const name = `line ${line} (${destinationText(lines.addressOf(at))})`;
      if (!up) found.push({ kind: 'LINE_DOWN', line, text: `${name} is down`, since });
      else if (loss !== null)
        found.push({ kind: 'LINE_LOSING', line, text: `${name} loses ${loss.percent}% of packets`, since: loss.since });
    }
    return found;
  }

  private ofSnapshots(state: State, now: number): Finding[] {
    const { snapshotsUnheardSince: since, recoveringSince } = this;
    const { snapshot } = this.plan;
    if (snapshot && since !== null && this.heardSince !== null) {
      const where = snapshot.lines.map(destinationText).join(' or ');
      const text = `nothing is heard on the snapshot lines of ${snapshot.id} (${where})`;
      return [{ kind: 'SNAPSHOTS_UNHEARD', text, since }];
    }
    if (state !== 'RECOVERING' || recoveringSince === null || now - recoveringSince <= LONG_RECOVERY_MILLIS) return [];
    const text = `it cannot recover: no usable snapshot has come${snapshot ? ` on ${snapshot.id}` : ''}`;
    return [{ kind: 'NO_SNAPSHOT', text, since: recoveringSince }];
  }
}
