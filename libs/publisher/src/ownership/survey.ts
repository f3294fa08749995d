import type { ChannelClaim, ChannelSummary, Checkpoint } from '../ledger/checkpoint';
import type { Claim } from '../ledger/ledger-view';
import { type LedgerDirectory, readTail } from './prefix-ledgers';

const BACKFILL_GROUP = 'backfill';
/** Two groups that publish one channel at once have heard it, and written their checkpoints, within this time of each other. */
const TOGETHER_MILLIS = 10_000;

/** How a group's ledger ends. */
export interface GroupEnd {
  readonly group: string;
  readonly checkpoint: Checkpoint | null;
  readonly claimant: Claim | null;
}

export function noteOf(checkpoint: Checkpoint | null, channel: number): ChannelSummary | undefined {
  return checkpoint?.channels.find((note) => note.channel === channel);
}

export function heardIn(checkpoint: Checkpoint | null, channel: number): number {
  return noteOf(checkpoint, channel)?.heard ?? 0;
}

export function claimOf(checkpoint: Checkpoint | null, channel: number): ChannelClaim | undefined {
  return checkpoint?.claims?.find((claim) => claim.channel === channel);
}

export function holds(checkpoint: Checkpoint | null, channel: number): boolean {
  const claim = claimOf(checkpoint, channel);
  return claim !== undefined && claim.movedTo === undefined;
}

/** Only an `ingest` writes claims or notes. */
function isLive({ checkpoint }: GroupEnd): boolean {
  return checkpoint !== null && (checkpoint.claims !== undefined || checkpoint.channels.length > 0);
}

/** Who writes under a prefix, as one group sees it. */
export class Survey {
  readonly own: Checkpoint | null;
  readonly ownClaimant: Claim | null;
  readonly others: readonly GroupEnd[];

  private constructor(
    private readonly group: string,
    private readonly ends: readonly GroupEnd[],
    private readonly hasReplays: boolean,
  ) {
    const own = ends.find((end) => end.group === group);
    this.own = own?.checkpoint ?? null;
    this.ownClaimant = own?.claimant ?? null;
    this.others = ends.filter((end) => end.group !== group);
  }

  static async of(ledgers: LedgerDirectory, group: string): Promise<Survey> {
    // First, so that a replay that has lost a race is seen only together with its winner.
    const hasReplays = await ledgers.hasReplays();
    const reading = (await ledgers.groups()).sort().map(async (name) => {
      const { checkpoint, claimant } = await readTail(ledgers.ledgerOf(name));
      return { group: name, checkpoint, claimant };
    });
    return new Survey(group, await Promise.all(reading), hasReplays);
  }

  /** The groups under which an `ingest` has published. */
  get liveGroups(): string[] {
    return this.ends.filter(isLive).map(({ group }) => group);
  }

  /** The command that has had the prefix to itself, if one has. */
  get fileSource(): 'replay' | 'backfill' | null {
    if (this.liveGroups.length > 0) return null;
    const backfill = this.ends.find(({ group }) => group === BACKFILL_GROUP);
    const hasBackfill = backfill?.checkpoint || (backfill?.claimant && !backfill.claimant.channels);
    return this.hasReplays ? 'replay' : hasBackfill ? 'backfill' : null;
  }

  /** The other groups that hold a channel. Only the release, which had no claims, can have let there be several. */
  holdersOf(channel: number): GroupEnd[] {
    return this.others.filter((end) => this.claimsOf(end).some((claim) => claim.channel === channel && !claim.movedTo));
  }

  /**
   * The release's checkpoints have a note of each channel that the group has ever published. It stands for a claim until
   * some group has heard the channel later, so that an old move or a long dead stray shuts nobody out.
   */
  claimsOf(end: GroupEnd): readonly ChannelClaim[] {
    const { checkpoint } = end;
    if (checkpoint === null || checkpoint.claims !== undefined) return checkpoint?.claims ?? [];
    const isOutdatedBy = (rival: GroupEnd, channel: number): boolean => {
      if (rival.group === end.group || noteOf(rival.checkpoint, channel) === undefined) return false;
      const lead = heardIn(rival.checkpoint, channel) - heardIn(checkpoint, channel);
      // Of two that publish it together, the first to be upgraded keeps it.
      const winsTies = rival.group === this.group || rival.checkpoint?.claims !== undefined;
      return lead > (winsTies ? -TOGETHER_MILLIS : 0);
    };
    return checkpoint.channels
      .filter(({ channel }) => !this.ends.some((rival) => isOutdatedBy(rival, channel)))
      .map(({ channel }) => ({ channel }));
  }

  /** The groups that are publishing a channel together with this one, as the release may, since it asks nobody. */
  doublersOf(channel: number): string[] {
    const { own } = this;
    const publishes = (checkpoint: Checkpoint | null): checkpoint is Checkpoint =>
      checkpoint?.closing === false &&
      (noteOf(checkpoint, channel)?.state ?? 'WAITING') !== 'WAITING' &&
      (checkpoint.claims === undefined || holds(checkpoint, channel));
    if (!publishes(own)) return [];
    return this.others
      .filter(({ checkpoint }) => publishes(checkpoint) && Math.abs(checkpoint.time - own.time) < TOGETHER_MILLIS)
      .map(({ group }) => group);
  }
}
