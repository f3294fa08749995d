import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  type Book,
  findInstruments,
  followBook,
  getBook,
  type InstrumentEvent,
  listEmms,
  type Servers,
  toJson,
} from '@tickbridge/client';
import type { ResolvedServers } from '../server-flags';
import { withStopSignal } from '../stop-signal';
import { UsageError } from '../usage-error';
import { renderLadder } from './ladder';
import { retryNotice } from './retry-notice';

export interface ShowBookOptions {
  readonly emm?: number;
  readonly levels: number;
  readonly follow?: boolean;
  readonly json?: boolean;
}

/** Eyes read no faster. */
const REDRAW_MILLIS = 100;
/** Each line is overwritten in place, since clearing the screen first would flicker. */
const TERMINAL = { clear: '\x1b[2J', home: '\x1b[H', eraseLine: '\x1b[K', eraseBelow: '\x1b[J' };

export async function showBook(resolved: ResolvedServers, name: string, options: ShowBookOptions): Promise<void> {
  const servers = resolved as Servers;
  const { stdout } = process;
  const instruments = await findInstruments(servers, name);
  if (instruments.length > 1) throw new UsageError(listListings(name, instruments));
  const instrument = instruments.at(0);
  const id = instrument?.instrumentId ?? name;
  const colour = stdout.isTTY && stdout.hasColors();
  const render = (book: Book): string =>
    options.json ? toJson(book) : renderLadder(book, { levels: options.levels, instrument, colour });

  const book = await getBook(servers, id, options);
  if (book === null) {
    const emms = await listEmms(servers, id);
    // A listing that is known may yet get its first book, and a follower can wait for that.
    if (!options.follow || (instrument === undefined && emms.length === 0)) {
      throw new Error(whyNoBook(resolved.prefix, id, instrument !== undefined, emms, options.emm));
    }
  }
  if (!options.follow && book !== null) return void stdout.write(`${render(book)}\n`);

  await withStopSignal(async (signal) => {
    const redraws = stdout.isTTY && !options.json;
    if (redraws) stdout.write(TERMINAL.clear);
    for await (const next of followBook(servers, id, { emm: options.emm, signal, onRetry: retryNotice() })) {
      const text = `${render(next)}\n`;
      if (redraws) stdout.write(TERMINAL.home + text.replaceAll('\n', `${TERMINAL.eraseLine}\n`) + TERMINAL.eraseBelow);
      else stdout.write(options.json ? text : `${text}\n`);
      if (stdout.writableNeedDrain) await once(stdout, 'drain');
      if (!options.json) await sleep(REDRAW_MILLIS);
    }
  });
}

function listListings(name: string, instruments: readonly InstrumentEvent[]): string {
  const rows = instruments.map((one) => [one.instrumentId, one.mic, one.currency, one.mnemonic, one.isin, one.name]);
  const lines = rows.map((row) => `  ${row.filter(Boolean).join('  ')}`);
  return [`${name} matches ${instruments.length} listings; give one's id:`, ...lines].join('\n');
}

function whyNoBook(prefix: string, id: string, known: boolean, emms: readonly number[], emm?: number): string {
  if (emms.length > 0 && emm !== undefined) return `${id} has no book on EMM ${emm}; it has one on ${emms.join(', ')}`;
  if (known) return `${id} has standing data, but no book yet`;
  return `Redis knows no instrument "${id}" by id, ISIN or mnemonic under the prefix "${prefix}"`;
}
