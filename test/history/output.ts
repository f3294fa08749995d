import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { backfill, type BackfillOptions } from '@tickbridge/backfill';
import type { TradeEvent } from '@tickbridge/events';
import { ZipFile } from 'yazl';
import { type Cells, fileOf, orderRows } from '../../libs/nexthistory/src/testing/files';

export function eventsUnder(directory: string, topic: string) {
  const path = join(directory, topic === 'books' ? 'books.jsonl' : `md.${topic}.jsonl`);
  const lines = existsSync(path) ? readFileSync(path, 'utf8').split('\n').slice(0, -1) : [];
  return lines.map((line) => JSON.parse(line));
}

/** Where on the wire each FEED event of these topics was. */
export function fromFeed(directory: string, topics = ['trades', 'trade-reports', 'notices', 'depth', 'orders', 'bbo']) {
  return topics.map((topic) =>
    eventsUnder(directory, topic)
      .filter(({ origin }) => origin === 'FEED')
      .map(({ channel, epoch, sequence, index }) => `${channel} ${epoch} ${sequence} ${index}`),
  );
}

export function finalLevels(directory: string) {
  return eventsUnder(directory, 'books').map(({ instrumentId, state, bids, asks }) => [
    instrumentId,
    state,
    bids,
    asks,
  ]);
}

/** Each file of events or books, as its size and hash. */
export function contentsUnder(directory: string) {
  const names = readdirSync(directory).filter((name) => name.endsWith('.jsonl'));
  return names.map((name) => {
    const bytes = readFileSync(join(directory, name));
    return `${name} ${bytes.length} ${createHash('sha1').update(bytes).digest('hex')}`;
  });
}

/** A backfill in this process, with what it said. */
export async function load(input: string, directory: string, options: Partial<BackfillOptions> = {}) {
  const said: string[] = [];
  const hear = (text: string) => void said.push(text);
  const sink = { directory, prefix: 'md' };
  return { ...(await backfill({ paths: [input], sink, onFault: hear, onWarning: hear, ...options })), said };
}

export function zipped(name: string, text: string, options: { compress?: boolean; forceZip64Format?: boolean } = {}) {
  const zip = new ZipFile();
  zip.addBuffer(Buffer.from(text), name, options);
  zip.end({ forceZip64Format: options.forceZip64Format ?? false, comment: '' });
  return buffer(zip.outputStream);
}

export function save(path: string, content: string | Buffer) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

/** The quantities of the trades that no CANCEL names. */
export function standing(trades: Pick<TradeEvent, 'action' | 'tradeId' | 'originalTradeId' | 'quantity'>[]) {
  const cancelled = new Set(trades.map(({ originalTradeId }) => originalTradeId));
  const left = trades.filter(({ action, tradeId }) => action === 'NEW' && !cancelled.has(tradeId));
  return left.map(({ quantity }) => Number(quantity)).sort((a, b) => a - b);
}

/** One day of June 2026, with an order of that size in each of those books. */
export function orderDay(day: number, sizes: Record<string, number>) {
  const rows = Object.entries(sizes).map(([InstrumentTradingSymbol, size], at): [string, Cells] => [
    `${at} ${at} New Buy 10 ${size}`,
    { InstrumentTradingSymbol, SequenceDate: `0${day}/06/2026` },
  ]);
  return fileOf('FOB', orderRows(...rows), `2026060${day}`);
}
