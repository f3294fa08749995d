/** Parquet beside JSON Lines, and `archive` beside the pipeline that fills its topics. */
import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { uniquePrefix } from '../../support/servers';
import { captureOf } from '../days';
import { judge, ratios, repeat, show } from '../report';
import { clearServers, executableOf, replayInto, type Rig, serverFlags } from '../rig';
import { countIn, type Usage, usageOf } from '../usage';

/** Five mixed days fill what the decoder keeps of trades and reports: `TAPE_BYTES` and `REPORTS_REMEMBERED`. */
const LONG_DAYS = [5, 15];

type Output = Usage & { bytes: number };

async function intoFiles(rig: Rig, args: string[]): Promise<Output> {
  const out = join(rig.scratch, 'archive');
  const usage = await usageOf([executableOf(rig.builds.ours), ...args, '--out', out]);
  const events = readdirSync(out, { recursive: true, encoding: 'utf8' }).filter(
    (path) => /^[^.].*\.(jsonl|parquet)$/.test(path) && path !== 'books.jsonl',
  );
  const bytes = events.reduce((sum, path) => sum + statSync(join(out, path)).size, 0);
  rmSync(out, { recursive: true });
  return { ...usage, bytes };
}

const replayAs = (rig: Rig, capture: string, format: string): Promise<Output> =>
  intoFiles(rig, ['replay', capture, '--format', format]);

const over = <T>(pairs: T[][], figure: (run: T) => number): number[] =>
  ratios(
    pairs.map(([ours]) => figure(ours)),
    pairs.map(([, baseline]) => figure(baseline)),
  );

export async function parquet(rig: Rig): Promise<void> {
  for (const day of rig.days) {
    const capture = await captureOf(rig, day);
    const pairs = await repeat(rig.runs, async () => [
      await replayAs(rig, capture, 'parquet'),
      await replayAs(rig, capture, 'jsonl'),
    ]);
    const [[first]] = pairs;
    const events = countIn(first, 'events');
    console.log(`Replay into Parquet, over JSON Lines: ${day.name}, ${events} events`);
    show('size', [first.bytes / events], 'bytes an event');
    judge(
      'size, in fifteenths',
      over(pairs, ({ bytes }) => bytes).map((share) => 15 * share),
      1,
    );
    judge(
      'CPU',
      over(pairs, ({ cpuSeconds }) => cpuSeconds),
      2,
    );
    show('peak memory', [first.peakMegabytes], 'MB');
    if (day.name !== 'mixed') continue;
    const peaks: number[] = [];
    for (const rounds of LONG_DAYS) {
      const long = await captureOf(rig, day, rounds);
      peaks.push((await replayAs(rig, long, 'parquet')).peakMegabytes);
      rmSync(long);
      show(`  of ${rounds} times the day`, peaks.slice(-1), 'MB');
    }
    judge('  the last over the one before', [peaks[1] / peaks[0]], 1.15);
  }
}

/** A replay into the servers is `ingest` without its sockets, so it is no slower. */
export async function archive(rig: Rig): Promise<void> {
  for (const day of rig.days) {
    const capture = await captureOf(rig, day);
    const pairs = await repeat(rig.runs, async () => {
      const prefix = uniquePrefix();
      const filling = await replayInto(rig, { root: rig.builds.ours, capture, prefix });
      const args = ['archive', '--once', '--prefix', prefix, ...serverFlags(rig)];
      const following = await intoFiles(rig, args);
      // A live day is written a second time, after its end, when its small files are merged.
      const merging = await intoFiles(rig, [...args, '--flush-interval', String(following.seconds / 4)]);
      if (countIn(following, 'events') !== countIn(filling, 'events')) throw new Error(following.stderr);
      await clearServers(rig);
      return [following, filling, merging];
    });
    const events = countIn(pairs[0][0], 'events');
    console.log(`Kafka into an archive, over capture into Kafka and Redis: ${day.name}, ${events} events`);
    show(
      'archive',
      pairs.map(([{ seconds }]) => events / seconds),
      'events a second',
    );
    judge(
      'time',
      over(pairs, ({ seconds }) => seconds),
      1,
    );
    show(
      'CPU',
      over(pairs, ({ cpuSeconds }) => cpuSeconds),
      'times',
    );
    show(
      'CPU of the busiest thread',
      over(pairs, ({ busiestThreadSeconds }) => busiestThreadSeconds),
      'times',
    );
    show(
      'CPU with the merge',
      pairs.map(([, filling, merging]) => merging.cpuSeconds / filling.cpuSeconds),
      'times',
    );
    show(
      'peak memory',
      pairs.map(([{ peakMegabytes }]) => peakMegabytes),
      'MB',
    );
  }
}
