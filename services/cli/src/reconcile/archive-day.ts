import { type Archive, ArchiveFolder, closeAll } from '@tickbridge/client/archive';
import type { TradeReportEvent } from '@tickbridge/events';
import { ExchangeFigures, type InstrumentDay, PackageLegs, timesInDoubt } from '@tickbridge/trades';
import { type DayRecords, SETTLING_NANOS } from './day-records';
import { MAX_HELD_EVENTS, tooMany } from './held-days';

type ArchivedDay = ReturnType<ArchiveFolder['sources']>[number];

const CHANNEL = 'channel:';

export async function openArchiveDay(archive: Archive, day: string, most = MAX_HELD_EVENTS): Promise<DayRecords> {
  const sources = (await ArchiveFolder.open(archive, 'trades')).sources(day);
  const [source] = sources;
  const channels = (await (await source.topic('feed')).ids()).map((id) => Number(id.slice(CHANNEL.length)));
  const doubtsOf: DayRecords['doubtsOf'] = async (channel) =>
    channels.includes(channel) ? (await source.channel(channel)).doubts : timesInDoubt([], [channel]);
  const isUnfinished = (await Promise.all(channels.map(doubtsOf))).flat().some(({ action }) => action === 'UNFINISHED');
  const until = isUnfinished && source.completeUntil !== null ? source.completeUntil - SETTLING_NANOS : null;
  return {
    name: `the prefix ${source.prefix} of ${archive.directory}`,
    ...{ channels, until, doubtsOf },
    instruments: () => instrumentsOf(source, until, most),
    close: () => closeAll(sources),
  };
}

async function* instrumentsOf(source: ArchivedDay, until: bigint | null, most: number): AsyncIterable<InstrumentDay> {
  const trades = await source.topic('trades');
  const reports = await source.topic('trade-reports');
  const statistics = await source.topic('statistics');
  const ids = [...new Set([...(await trades.ids()), ...(await reports.ids()), ...(await statistics.ids())])].sort();
  for (const id of ids) if ((await trades.count(id)) + (await reports.count(id)) > most) throw tooMany(id, most);
  let edges: TradeReportEvent[] = [];
  for (const id of ids) if (id.startsWith(CHANNEL)) edges = edges.concat(await reports.all(id));
  const packages = new PackageLegs();
  for (const id of await reports.idsWith(['action'], ['PACKAGE']))
    for (const report of await reports.all(id)) packages.add(report);
  for (const instrumentId of ids.filter((id) => !id.startsWith(CHANNEL))) {
    const figures = new ExchangeFigures();
    for (const page of await statistics.pages(instrumentId))
      for (const event of await page.read(['eventTime', 'figures'])) figures.add(event, until);
    const [own, legs] = [await reports.all(instrumentId), packages.of(instrumentId)];
    yield { instrumentId, trades: await trades.all(instrumentId), reports: [...own, ...edges], figures, legs };
  }
}
