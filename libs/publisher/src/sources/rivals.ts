import type { Clock } from '@tickbridge/outbox';
import { fence } from '../ownership/arbitration';
import type { PrefixLedgers } from '../ownership/prefix-ledgers';
import { claimOf, type GroupEnd, Survey } from '../ownership/survey';
import { channelsText, hasStopped } from '../ownership/verdicts';
import { ALL_RIGHTS, rightsOf } from './rights';

/** How often the ledgers are read, while anything is left to a rival. */
const SURVEY_MILLIS = 500;
/** A group that writes no checkpoint for so long has no standby left. */
export const ABANDONED_MILLIS = 5000;
/** Every book has an IMAGE within 15 minutes, so a rival that has not been met for longer shares none. */
const FORGOTTEN_MILLIS = 20 * 60_000;

interface Rival {
  /** This group's channels that have given way to it. */
  readonly ours: Set<number>;
  readonly instrumentId: string;
  metAt: number;
  /** Its publisher's last checkpoint, and when that was first seen. */
  last: { group: string; time: number | undefined; since: number } | null;
}

/** Rights that nobody uses. `from` is the event time of the channel's last committed trade, in nanoseconds. */
export interface Lapse {
  readonly channel: number;
  readonly rights: number;
  readonly from: number;
}

export interface RivalsOptions {
  group: string;
  run: string;
  ledgers: PrefixLedgers;
  clock: Clock;
}

/** The channels that hold what this group would publish too, and whether anybody still publishes them. */
export class Rivals {
  private readonly all = new Map<number, Rival>();
  private surveyedAt = -Infinity;

  constructor(private readonly options: RivalsOptions) {}

  get isDue(): boolean {
    return this.all.size > 0 && Math.abs(this.options.clock.now() - this.surveyedAt) >= SURVEY_MILLIS;
  }

  meet(channel: number, event: { channel: number; key(): string }): void {
    let rival = this.all.get(channel);
    if (rival === undefined) {
      this.all.set(channel, (rival = { ours: new Set(), instrumentId: event.key(), metAt: 0, last: null }));
      this.surveyedAt = -Infinity;
    }
    rival.ours.add(event.channel);
    rival.metAt = Infinity;
  }

  /** Says whether it was one. */
  forget(channel: number): boolean {
    return this.all.delete(channel);
  }

  /** Time in which this process could not write says nothing of the others. */
  restartClocks(): void {
    for (const rival of this.all.values()) rival.last &&= { ...rival.last, time: undefined };
  }

  texts(): string[] {
    return [...this.all].flatMap(([channel, { ours, instrumentId, last }]) =>
      last === null
        ? []
        : `Group ${last.group} publishes instruments of ${channelsText([...ours])} from channel ${channel}, such as ` +
          `${instrumentId}, so this group leaves out their trades or books. Put both channels in one group, or set \`publish\`.`,
    );
  }

  /** The rights that no group uses any more. */
  async lapsed(isHeld: (channel: number, rights: number) => boolean): Promise<Lapse[]> {
    const { ledgers, group, run, clock } = this.options;
    const now = (this.surveyedAt = clock.now());
    let survey = await Survey.of(ledgers, group);
    const fenced = new Set<string>();
    for (const [channel, rival] of this.all) {
      rival.metAt = Math.min(rival.metAt, now);
      if (now - rival.metAt > FORGOTTEN_MILLIS) this.all.delete(channel);
      const publisher = survey.holdersOf(channel).at(0);
      if (publisher !== undefined && isGone(publisher, rival, now)) fenced.add(publisher.group);
    }
    for (const other of fenced) await fence(ledgers, other, run);
    if (fenced.size > 0) survey = await Survey.of(ledgers, group);
    const checkpoints = [survey.own, ...survey.others.map(({ checkpoint }) => checkpoint)];
    return [...this.all.keys()].flatMap((channel): Lapse | [] => {
      const users = survey.holdersOf(channel).filter((end) => !fenced.has(end.group));
      const claims = users.map(({ checkpoint }) => claimOf(checkpoint, channel) ?? { publish: undefined });
      const ownClaim = claimOf(survey.own, channel);
      if (ownClaim !== undefined && ownClaim.movedTo === undefined) claims.push(ownClaim);
      const rights = claims.reduce((unused, { publish }) => unused & ~rightsOf(publish), ALL_RIGHTS);
      if (!isHeld(channel, rights)) return [];
      const from = Math.max(...checkpoints.map((checkpoint) => checkpoint?.tradedUntil?.[channel] ?? 0));
      return { channel, rights, from };
    });
  }
}

function isGone(publisher: GroupEnd, rival: Rival, now: number): boolean {
  const { group, checkpoint } = publisher;
  if (rival.last?.group !== group || rival.last.time !== checkpoint?.time)
    rival.last = { group, time: checkpoint?.time, since: now };
  return hasStopped(publisher) || now - rival.last.since >= ABANDONED_MILLIS;
}
