import type { Finding } from '../topics/topic-plan';
import { claimsOf, compare, differenceText, type ListedChannel } from './channel-lists';
import type { LedgerDirectory } from './prefix-ledgers';
import { Survey } from './survey';
import { doublingOf, judge, keptText, type Refusal, refusalOfFileSource, refusalOfIngest } from './verdicts';

/** Why a first start would be refused, so that it need make no topic. `channels` is null for a file source. */
export async function foreseeRefusal(
  ledgers: LedgerDirectory,
  group: string,
  channels: readonly ListedChannel[] | null,
): Promise<Refusal | null> {
  if (channels === null) return refusalOfFileSource(await Survey.of(ledgers, group));
  if ((await ledgers.groups()).includes(group)) return null;
  const survey = await Survey.of(ledgers, group);
  return refusalOfIngest(
    survey,
    claimsOf(channels).map((claim) => judge(survey, claim)),
  );
}

/** What an `ingest` with this group and these channels would meet. It only reads. */
export async function inspectOwnership(
  ledgers: LedgerDirectory,
  group: string,
  channels: readonly ListedChannel[],
): Promise<Finding[]> {
  const survey = await Survey.of(ledgers, group);
  const claims = claimsOf(channels);
  const verdicts = claims.map((claim) => judge(survey, claim));
  const refusal = refusalOfIngest(survey, verdicts);
  if (refusal !== null) return [{ isFault: true, fact: refusal.fact, remedy: refusal.remedy }];

  const findings: Finding[] = [];
  const add = (isFault: boolean, fact: string, remedy: string): unknown => findings.push({ isFault, fact, remedy });
  const kept = verdicts.filter(({ keeper }) => keeper !== null);
  if (kept.length > 0) add(false, keptText(kept), 'It is left out here: remove it from this config.');
  for (const { channel, givers } of verdicts) {
    for (const giver of givers) {
      add(false, `Channel ${channel} would be taken from group ${giver.group}.`, 'Start this config only to move it.');
    }
    for (const fact of doublingOf(survey, channel)) add(true, fact, 'Stop one of the two groups.');
  }
  const ours = claims.filter(({ channel }) => !kept.some((verdict) => verdict.channel === channel));
  const difference = survey.own?.closing ? null : differenceText(group, compare(ours, survey.own));
  if (difference !== null)
    add(false, difference, "Unless the group's list is to change, give this config a group of its own.");
  return findings;
}
