import type { ChannelClaim, Checkpoint } from '../ledger/checkpoint';
import { claimOf, holds, noteOf } from './survey';
import { channelsText } from './verdicts';

export interface ListedChannel {
  readonly id: number;
  readonly publish?: readonly string[];
  readonly movedFrom?: string;
}

/** How a replica's channels differ from its leader's. */
export interface Comparison {
  /** The leader publishes them, and the replica would not. */
  readonly lacking: number[];
  /** The other way round. */
  readonly extra: number[];
  /** Both would, to different topics. */
  readonly unlike: number[];
}

/** A channel that is only listened to is no claim. */
export function claimsOf(channels: readonly ListedChannel[]): ChannelClaim[] {
  return channels
    .filter(({ publish }) => publish?.length !== 0)
    .map(({ id, publish, movedFrom }) => ({ channel: id, publish: publish?.toSorted(), movedFrom }));
}

export function compare(claims: readonly ChannelClaim[], leader: Checkpoint | null): Comparison {
  if (leader === null) return { lacking: [], extra: [], unlike: [] };
  const listed = claims.map(({ channel }) => channel);
  // The release keeps its note of a channel that it has dropped, as WAITING.
  const published = leader.claims
    ? leader.claims.filter(({ movedTo }) => movedTo === undefined)
    : leader.channels.filter(({ state }) => state !== 'WAITING');
  const isUnlike = ({ channel, publish }: ChannelClaim): boolean =>
    holds(leader, channel) && String(claimOf(leader, channel)?.publish) !== String(publish);
  return {
    lacking: published.map(({ channel }) => channel).filter((channel) => !listed.includes(channel)),
    extra: listed.filter((channel) => !(leader.claims ? holds(leader, channel) : noteOf(leader, channel))),
    unlike: claims.filter(isUnlike).map(({ channel }) => channel),
  };
}

/** Null if the lists agree. */
export function differenceText(group: string, { lacking, extra, unlike }: Comparison): string | null {
  const differences = [
    extra.length > 0 && `does not publish ${channelsText(extra)}, which this config lists`,
    lacking.length > 0 && `publishes ${channelsText(lacking)}, which this config does not`,
    unlike.length > 0 && `has another \`publish\` for ${channelsText(unlike)}`,
  ].filter(Boolean);
  return differences.length === 0 ? null : `The leader of group ${group} ${differences.join(', and ')}.`;
}
