import { formatTime, parseDay } from '@tickbridge/events';
import { reconcileInstrument } from '@tickbridge/trades';
import { counted } from '../counted';
import { blamingUsage } from '../history/blaming-usage';
import { csv, table, TABLE_ROWS } from '../history/text-formats';
import { writeFile, writeLines } from '../history/write-history';
import { resolveServers, type ServerOptions } from '../server-flags';
import { UsageError } from '../usage-error';
import { openArchiveDay } from './archive-day';
import type { DayRecords } from './day-records';
import { type Finding, findingOf, findingsOf, OUTPUTS } from './findings';
import { KafkaDay } from './kafka-day';

export interface ReconcileFlags extends ServerOptions {
  day: string;
  archive?: string;
  out?: string;
  format?: 'table' | 'csv';
}

/** The tables, each with the findings that it holds. */
const TABLES: Finding['finding'][][] = [
  ['DIFFERS', 'AGREES'],
  ['TRADE_ONLY', 'REPORT_ONLY', 'VOID_TRADE'],
  ['FIGURE'],
  ['IN_DOUBT'],
];

/** True if nothing differs, and nothing is in doubt. */
export async function reconcileDay(flags: ReconcileFlags): Promise<boolean> {
  const { day, archive, out } = flags;
  if (Number.isNaN(parseDay(day))) throw new UsageError(`--day must be a date such as 2026-01-05, not "${day}"`);
  if (out !== undefined && !/\.csv$/i.test(out)) throw new UsageError('--out must end in .csv');
  const records = await (archive === undefined
    ? KafkaDay.open(resolveServers(flags, ['kafka', 'registry']), parseDay(day))
    : blamingUsage(() => openArchiveDay({ directory: archive, prefix: archivePrefix(flags) }, day)));
  const tally = new Tally();
  try {
    const rows = tally.of(records, day);
    if (out !== undefined) await writeFile(out, OUTPUTS, rows);
    else await writeLines(flags.format === 'csv' ? csv(OUTPUTS, rows) : tables(rows), process.stdout);
  } finally {
    await records.close();
  }
  const soFar = records.until === null ? '' : ` until ${formatTime(records.until)}, as the day goes on`;
  process.stderr.write(`${day}${soFar}: ${tally}\n`);
  return tally.differences + tally.doubts === 0;
}

function archivePrefix(flags: ReconcileFlags): string | undefined {
  return flags.config === undefined ? flags.prefix : resolveServers(flags).prefix;
}

class Tally {
  differences = 0;
  doubts = 0;
  private readonly counts = { instruments: 0, matched: 0, unreportable: 0, figures: 0, unreported: 0 };

  async *of(records: DayRecords, day: string): AsyncIterable<Finding> {
    const { counts } = this;
    const channels = new Set(records.channels);
    for await (const instrument of records.instruments()) {
      const result = reconcileInstrument(instrument, records.until);
      if (instrument.trades.length + result.onlyReports.length + result.figures.length === 0) continue;
      // A channel of which the feed topic says nothing may have lost any trade.
      for (const { channel } of instrument.trades) if (channel !== 0) channels.add(channel);
      counts.instruments++;
      counts.matched += result.matched;
      counts.unreportable += result.unreportable;
      counts.unreported += result.onlyTrades.length;
      counts.figures += result.figures.length;
      const [own, ...differences] = findingsOf(result);
      this.differences += differences.length;
      yield* [own, ...differences];
    }
    if (channels.size + counts.instruments === 0) throw new Error(`there is nothing of ${day} in ${records.name}`);
    for (const channel of [...channels].sort((a, b) => a - b)) {
      const doubts = await records.doubtsOf(channel);
      this.doubts += doubts.length;
      yield* doubts.map(findingOf);
    }
  }

  toString(): string {
    const { instruments, matched, unreportable, figures, unreported } = this.counts;
    const hint = matched === 0 && unreported > 0 ? '. No trade has a report: is the reference channel published?' : '';
    const checked = [
      counted(instruments, 'instrument'),
      `${counted(matched, 'trade')} matched with reports`,
      ...(unreportable > 0 ? [`${counted(unreportable, 'trade')} of a source with no reports`] : []),
      `${counted(figures, 'total')} checked`,
    ];
    return `${checked.join(', ')}; ${counted(this.differences, 'difference')}, ${counted(this.doubts, 'time')} in doubt${hint}`;
  }
}

async function* tables(findings: AsyncIterable<Finding>): AsyncIterable<string> {
  const kept = new Map(TABLES.flat().map((kind) => [kind, [] as Finding[]]));
  for await (const finding of findings) {
    const rows = kept.get(finding.finding) ?? [];
    if (rows.length <= TABLE_ROWS) rows.push(finding);
  }
  const byKey = new Intl.Collator('en', { numeric: true }).compare;
  for (const kinds of TABLES) {
    const rows = kinds.flatMap((kind) => kept.get(kind)?.sort((a, b) => byKey(a.instrumentId, b.instrumentId)) ?? []);
    if (rows.length === 0) continue;
    yield* table(
      OUTPUTS,
      (async function* () {
        yield* rows;
      })(),
    );
    yield '';
  }
}
