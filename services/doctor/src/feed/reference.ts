/** No config says which channel is the reference channel, so its absence is told from what it would have given. */
import { stat } from 'node:fs/promises';
import type { IngestConfig } from '@tickbridge/config';
import { isTickTable, newestFiles, openDailyFiles, readStandingData } from '@tickbridge/optiq-mdg';
import type { ConfiguredLine } from '../configured-lines';
import { fault, ok, unknown, type Verdict, warning } from '../finding';
import { counted, listed } from '../phrases';
import type { Published } from '../servers/published';
import type { Calendar } from './calendar';
import type { Sample } from './sample';

const ADD_CHANNEL =
  "Add the segment's reference channel from the exchange's channel list, here or in another group of the prefix.";
const ADD_FILE =
  'It sends standing data only in the morning, so a later first start needs the day\'s file in "standingData".';
const FETCH_IT = "Fetch the day's file from the exchange, write it beside the old one, and rename it.";

/** `published` is null where Kafka could not be asked. */
export async function checkReference(
  { channels, standingData, prefix }: IngestConfig,
  calendar: Calendar,
  samples: ReadonlyMap<ConfiguredLine, Sample>,
  published: Published | null,
): Promise<Verdict[]> {
  const heard = [...samples].filter(([{ protocol, isSnapshot }]) => protocol === 'mdg' && !isSnapshot);
  const traded = new Set(heard.flatMap(([, { symbols }]) => [...symbols]));
  const undefinedSymbols = new Set(traded);
  const verdicts: Verdict[] = [];
  for (const source of standingData) {
    const unreadable = ({ message }: Error): Verdict =>
      fault(`Standing data ${message}.`, `Check "standingData" in the config. ${FETCH_IT}`);
    const paths = await newestFiles([source]).catch((error: Error) => void verdicts.push(unreadable(error)));
    for (const path of paths ?? []) verdicts.push(await checkFile(path, calendar, undefinedSymbols).catch(unreadable));
  }
  const mdg = channels.filter(({ protocol }) => protocol === 'mdg');
  if (mdg.length === 0) return [...verdicts, ok('Only MDG needs a reference channel, and no channel here is MDG.')];

  const channelsThat = (test: (sample: Sample) => boolean): Set<number> =>
    new Set(heard.filter(([, sample]) => test(sample)).map(([{ channel }]) => channel));
  const references = channelsThat(({ isReference }) => isReference);
  if (references.size > 0) verdicts.push(ok(`Channel ${listed(references)} carries reference data.`));
  if (published === null) return [...verdicts, unknown(`${prefix}.instruments cannot be read without Kafka.`)];

  await published.strikeDefined(undefinedSymbols);
  if (undefinedSymbols.size > 0) {
    const text =
      `No file and no record in ${prefix}.instruments defines ${undefinedSymbols.size} of the ${counted(traded.size, 'instrument')} ` +
      `heard (${listed(undefinedSymbols)}), so their prices would have no decimals.`;
    return [...verdicts, warning(text, `${ADD_CHANNEL} ${ADD_FILE}`)];
  }
  if (traded.size > 0) verdicts.push(ok(`There is standing data for the ${counted(traded.size, 'instrument')} heard.`));
  else if (await published.hasRecords('instruments')) verdicts.push(ok(`${prefix}.instruments has standing data.`));
  else if (standingData.length === 0 && references.size === 0) {
    const text = `No reference channel was heard, no file is named, and ${prefix}.instruments is empty, so prices may have no decimals.`;
    verdicts.push(warning(text, `${ADD_CHANNEL} ${ADD_FILE}`));
  }
  const allCarryBooks = channelsThat(({ symbols }) => symbols.size > 0).size === mdg.length;
  if (references.size === 0 && allCarryBooks && !(await published.hasRecords('trade-reports'))) {
    const text = `Every channel here carries books, and ${prefix}.trade-reports is empty, so wholesale trades and trade reports are missed.`;
    verdicts.push(warning(text, ADD_CHANNEL));
  }
  return verdicts;
}

/** Reads the file through, as ingest will, and strikes out the symbols that it defines. */
async function checkFile(path: string, calendar: Calendar, symbols: Set<number>): Promise<Verdict> {
  let records = 0;
  for (const file of (await openDailyFiles([path])).xml) {
    for await (const { fields } of readStandingData(file)) {
      records++;
      if ('symbolIndex' in fields && fields.symbolIndex !== null) symbols.delete(fields.symbolIndex);
    }
  }
  if (isTickTable(path)) return ok(`${path} has tick tables.`);
  const { mtime } = await stat(path);
  if (calendar.isOutdated(mtime.getTime()))
    return warning(`${path} was last written at ${mtime.toISOString()}.`, FETCH_IT);
  return ok(`${path} has ${counted(records, 'record')}.`);
}
