/**
 * Why two cannot both win. A claim is committed to the claimant's own ledger before it reads the others', so of two
 * that want one thing, at least one sees the other. It then fences that rival and looks again: either the rival had
 * committed a checkpoint, and has won, or it must claim anew, and will see us. Waiting only spares both a retry.
 */
import { KafkaError } from '@tickbridge/kafka';
import type { Checkpoint } from '../ledger/checkpoint';
import type { GroupLog } from '../log/group-log';
import { Ledger } from '../ledger/ledger';
import { type PrefixLedgers, readTail } from './prefix-ledgers';
import { claimOf, type GroupEnd, holds, Survey } from './survey';
import { hasStopped, refusalOfFileSource } from './verdicts';

/** The groups that are in the middle of claiming any of these channels. */
export function rivalsOf(group: string, survey: Survey, channels: readonly number[]): string[] {
  const contests = ({ checkpoint, claimant }: GroupEnd, channel: number): boolean =>
    claimant?.channels?.includes(channel) === true &&
    !holds(checkpoint, channel) &&
    // One that we have taken it from yields to our claim.
    claimOf(checkpoint, channel)?.movedTo !== group;
  return survey.others.filter((end) => channels.some((channel) => contests(end, channel))).map((end) => end.group);
}

/** Call once a replay's or a backfill's claim is committed. Rejects unless it may publish. */
export async function admitFileSource(ledgers: PrefixLedgers, group: string, run: string): Promise<void> {
  for (;;) {
    const survey = await Survey.of(ledgers, group);
    const refusal = refusalOfFileSource(survey);
    if (refusal !== null) throw refusal;
    const rivals = survey.others.filter(({ claimant }) => claimant?.channels !== undefined);
    if (rivals.length === 0) return;
    for (const rival of rivals) await fence(ledgers, rival.group, run);
  }
}

/** No replica of the group can commit after this, until it has claimed again. */
export async function fence(ledgers: PrefixLedgers, group: string, run: string): Promise<void> {
  await asLeaderOf(ledgers, group, run, () => Promise.resolve());
}

export interface Move {
  readonly survey: Survey;
  readonly giver: GroupEnd;
  readonly channels: readonly number[];
  readonly to: string;
}

/** Leads the giver for one checkpoint, which ends its right to the channels. Its replicas then take over from that. */
export function takeChannels(
  ledgers: PrefixLedgers,
  run: string,
  { survey, giver, channels, to }: Move,
): Promise<void> {
  return asLeaderOf(ledgers, giver.group, run, async (ledger, log) => {
    const last = ledger.checkpoint;
    if (last === null || (hasStopped(giver) && !last.closing)) throw new KafkaError(`Group ${giver.group} is back`);
    const claims = (last.claims ?? survey.claimsOf(giver)).map((claim) =>
      channels.includes(claim.channel) ? { ...claim, movedTo: claim.movedTo ?? to } : claim,
    );
    const checkpoint: Checkpoint = { ...last, run, term: last.term + 1, batch: 0, resigning: true, claims };
    await ledger.send({ batches: [], entries: [], checkpoint });
    await log.commit();
  });
}

export async function asLeaderOf<T>(
  ledgers: PrefixLedgers,
  group: string,
  run: string,
  work: (ledger: Ledger, log: GroupLog) => Promise<T>,
): Promise<T> {
  const tail = await readTail(ledgers.ledgerOf(group));
  const log = await ledgers.join(group);
  try {
    const ledger = new Ledger(log, run, false);
    if (tail.checkpoint !== null) ledger.position = tail.checkpointOffset;
    await ledger.claim();
    return await work(ledger, log);
  } finally {
    log.close();
  }
}
