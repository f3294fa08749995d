import { fault, orElse, unknown, type Verdict, warning } from '../finding';
import { listed } from '../phrases';
import type { Occupant, ReportedProblem } from './running-ingest';

const SNAPSHOT = "Compare the snapshot's id, groups and ports with the exchange's channel list.";
const LINE = "Check the line's interface, cable and switch port, and its group and port in the config.";

/** A kind that is not here is a warning. */
const ADVICE: Record<string, [typeof fault, string] | undefined> = {
  UNHEARD: [fault, 'See the findings on its lines. If the market is closed, say so in "schedule".'],
  LINE_DOWN: [fault, LINE],
  LINE_LOSING: [warning, `Look for drops in "ip -s link" and tickbridge_line_kernel_drops_total. ${LINE}`],
  SNAPSHOTS_UNHEARD: [fault, SNAPSHOT],
  WRONG_PAIRING: [fault, SNAPSHOT],
  NO_SNAPSHOT: [fault, 'See TickbridgeBooksStale in docs/runbook.md.'],
  CHANNEL_DOUBLED: [fault, 'Stop the other group, or leave out what it publishes too.'],
  SCHEMA_IDS_LOST: [fault, 'See TickbridgeSchemaIdsLost in docs/runbook.md.'],
  KAFKA_THROTTLED: [warning, "Raise the producer_byte_rate of Kafka's user, or set kafka.compression to lz4."],
  REDIS_UNWRITABLE: [fault, 'See the findings on Redis. Ingest reconnects by itself.'],
  REDIS_REFUSES: [fault, 'Stop whatever else writes this prefix to Redis. The leader wins it back by itself.'],
  REDIS_EVICTS: [fault, 'Raise its maxmemory, and set "maxmemory-policy noeviction".'],
  SECRETS_UNREADABLE: [warning, 'Mend the file that its log names. No restart is needed.'],
};

/** What a running ingest has found, which has listened for longer than we can. */
export function checkReportedProblems(occupant: Occupant): Verdict[] {
  if (typeof occupant !== 'object') return [unknown('No ingest answers on this host.')];
  if (occupant.problems === undefined) return [unknown('The running ingest is too old to list its problems.')];
  const byKind = new Map<string, ReportedProblem[]>();
  for (const problem of occupant.problems) byKind.set(problem.kind, [...(byKind.get(problem.kind) ?? []), problem]);
  // The check of the port gives that one.
  byKind.delete('NOT_READY');
  const verdicts = [...byKind].map(([kind, [{ channel, text, since }, ...later]]) => {
    const [level, remedy] = ADVICE[kind] ?? [warning, 'See reference/problems.md.'];
    const others = [...new Set(later.map((each) => `channel ${each.channel}${each.line ? ` line ${each.line}` : ''}`))];
    const where = channel === undefined ? '' : ` on channel ${channel}`;
    const said = `${kind} since ${since}${where}: ${text}.${others.length > 0 ? ` Likewise ${listed(others)}.` : ''}`;
    // With no schedule, it may be night.
    return (kind === 'UNHEARD' && occupant.marketOpen !== true ? warning : level)(said, remedy);
  });
  return orElse(verdicts, 'The running ingest reports no problem.');
}
