/** The time of `book --at`, by the size of the day. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ArchiveSink } from '@tickbridge/archive';
import { Envelope, EventLog, formatTime, parseDay, parseTime, TOPICS, WRITERS } from '@tickbridge/events';
import { judge, ratios, repeat, show } from '../report';
import { executableOf, type Rig } from '../rig';
import { usageOf } from '../usage';

const DAYS = [2e6, 20e6];
const BOOKS = 2000;
const LEVELS = 40;
const [OPEN, MINUTES, MINUTE] = [parseTime('2026-01-05T08:00'), 510, 60_000_000_000n];
const idOf = (rank: number): string => `optiq:${1_000_000 + ((rank * 7919) % BOOKS)}`;

/** By rank. An even book has an IMAGE in each minute in which it changes, as from `ingest`; an odd one only its first. */
const ASKED = {
  'the busiest, from a replay or a backfill': 1,
  'one that fills a few row groups, likewise': 25,
  'a middling one, likewise': 201,
  'the second busiest, from ingest': 2,
  'a middling one, from ingest': 200,
};

/** Every event is one of depth, so it is all in the query's way. A book's share falls with its rank, from a tenth. */
async function writeDay(directory: string, events: number): Promise<void> {
  const sink = await ArchiveSink.open({ directory, prefix: 'md', source: 'replay', topics: TOPICS });
  const log = new EventLog((batch) => sink.write(batch));
  const envelope = Object.assign(new Envelope(), {
    tradingDay: parseDay('2026-01-05'),
    priceDecimals: 2,
    quantityDecimals: 0,
  });
  const ids = Array.from({ length: BOOKS }, (_, rank) => idOf(rank));
  const levelOf = (at: number, quantity: number) =>
    ({
      side: at < LEVELS / 2 ? 'BID' : 'ASK',
      price: BigInt(9000 + at),
      quantity: BigInt(quantity),
      orders: 1,
    }) as const;
  const image = Array.from({ length: LEVELS }, (_, at) => levelOf(at, 100));
  const imagedIn = new Int32Array(BOOKS).fill(-1);
  for (let count = 0; count < events; count++) {
    const rank = Math.floor(BOOKS ** ((count * 0.618_033_988_749_895) % 1));
    const minutes = (count / events) * MINUTES;
    const isImage = rank % 2 === 0 ? imagedIn[rank] < Math.floor(minutes) : imagedIn[rank] < 0;
    imagedIn[rank] = minutes;
    envelope.instrumentId = ids[rank];
    envelope.setSequence(count, 0);
    envelope.marketSequence.set(0, count);
    envelope.eventTime.setBigInt(OPEN + BigInt(Math.floor(minutes * Number(MINUTE))));
    const levels = isImage ? image : [levelOf(count % LEVELS, count % 997)];
    log.append(WRITERS.depth, envelope, {
      book: 'MAIN',
      action: isImage ? 'IMAGE' : 'UPDATE',
      reason: isImage ? 'PERIODIC' : null,
      levels,
    });
    if (count % 5000 > 0) continue;
    log.flush();
    if (sink.congested) await sink.drained();
  }
  log.flush();
  await sink.close();
}

export async function history({ builds, runs, scratch }: Pick<Rig, 'builds' | 'runs' | 'scratch'>): Promise<void> {
  const folderOf = (events: number): string => join(scratch, `archive-${events}`);
  for (const events of DAYS) if (!existsSync(folderOf(events))) await writeDay(folderOf(events), events);
  const at = formatTime(OPEN + BigInt(MINUTES - 30) * MINUTE);
  for (const [name, rank] of Object.entries(ASKED)) {
    const timeIn = async (events: number): Promise<number> =>
      (await usageOf([executableOf(builds.ours), 'book', idOf(rank), '--archive', folderOf(events), '--at', at]))
        .cpuSeconds;
    const pairs = await repeat(runs, async () => [await timeIn(DAYS[0]), await timeIn(DAYS[1])]);
    const [small, large] = [0, 1].map((side) => pairs.map((pair) => pair[side]));
    console.log(`book --at, half an hour before the close, of ${BOOKS} books: ${name}`);
    show('in 2 million events', small, 's of CPU');
    show('in 20 million', large, 's of CPU');
    judge('ratio', ratios(large, small), 2);
  }
}
