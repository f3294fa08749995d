import { KafkaError } from '@tickbridge/kafka';
import type { ChannelClaim } from '../ledger/checkpoint';
import { claimOf, type GroupEnd, holds, noteOf, type Survey } from './survey';

/** The prefix or a channel is another's. Trying again does not help. */
export class Refusal extends KafkaError {
  constructor(
    readonly fact: string,
    readonly remedy: string,
  ) {
    super(`${fact} ${remedy}`, { permanent: true });
  }
}

/** Whether a group may publish a channel that its config lists. */
export interface Verdict {
  readonly channel: number;
  /** The group that keeps it. Null if this one may have it. */
  readonly keeper: string | null;
  /** The groups that it must first be taken from. */
  readonly givers: readonly GroupEnd[];
}

/** It was told to stop, and no replica has claimed it since. */
export function hasStopped({ checkpoint, claimant }: GroupEnd): boolean {
  return checkpoint?.closing === true && claimant?.channels === undefined;
}

export function judge(survey: Survey, { channel, movedFrom }: ChannelClaim): Verdict {
  if (holds(survey.own, channel)) return { channel, keeper: null, givers: [] };
  const former = claimOf(survey.own, channel);
  // A `movedFrom` that is left in the config must not undo a later move.
  const source = former?.movedFrom === movedFrom ? undefined : movedFrom;
  const holders = survey.holdersOf(channel);
  const taker = survey.others.find(
    ({ group, claimant }) => group === former?.movedTo && claimant?.channels?.includes(channel),
  );
  const keeper = holders.find((holder) => holder.group !== source && !hasStopped(holder)) ?? taker;
  return { channel, keeper: keeper?.group ?? null, givers: keeper ? [] : holders };
}

/**
 * Why an `ingest` must not run, if so. A channel that its group has published, and another now keeps, is only left out,
 * so that a move does not stop the group's other channels.
 */
export function refusalOfIngest({ fileSource, own }: Survey, verdicts: readonly Verdict[]): Refusal | null {
  if (fileSource !== null) {
    return new Refusal(
      `A ${fileSource} has published under this prefix, so its past prices and trades would pass for live ones.`,
      "Choose another prefix, or delete all of this one's topics and Redis keys.",
    );
  }
  const kept = verdicts.filter(({ keeper }) => keeper !== null);
  const refused = kept.length === verdicts.length ? kept : kept.filter(({ channel }) => !noteOf(own, channel));
  if (refused.length === 0) return null;
  const [{ keeper }] = refused;
  return new Refusal(
    `${keptText(refused)} A channel has one publishing group in a prefix, for all of its topics.`,
    `To stand by for that group, set \`group: ${keeper}\`. To only listen to the channel, give it \`publish: []\`; ` +
      `to take it over, \`movedFrom: ${keeper}\`.`,
  );
}

export function refusalOfFileSource({ liveGroups }: Survey): Refusal | null {
  if (liveGroups.length === 0) return null;
  return new Refusal(
    `An ingest (group ${liveGroups.join(', ')}) has published under this prefix, so past prices would pass for live ones.`,
    'Choose another prefix.',
  );
}

export function doublingOf(survey: Survey, channel: number): string[] {
  return survey
    .doublersOf(channel)
    .map((group) => `Group ${group} publishes channel ${channel} too, so trades are doubled.`);
}

export function keptText(verdicts: readonly Verdict[]): string {
  const keepers = [...new Set(verdicts.map(({ keeper }) => keeper))];
  const keptBy = (group: string | null): number[] =>
    verdicts.filter(({ keeper }) => keeper === group).map(({ channel }) => channel);
  return keepers.map((group) => `Group ${group} publishes ${channelsText(keptBy(group))}.`).join(' ');
}

export function channelsText(channels: readonly number[]): string {
  return `channel${channels.length === 1 ? '' : 's'} ${channels.join(', ')}`;
}
