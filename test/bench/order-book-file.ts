import { createWriteStream } from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { ZipFile } from 'yazl';
import { fileOf, nameOf } from '../../libs/nexthistory/src/testing/files';

const INSTRUMENTS = 2000;
const padded = (value: number, digits: number): string => String(value).padStart(digits, '0');

/** Each instrument's 50 orders are entered in turn, and then cancelled in turn. */
function rowOf(n: number): string {
  const [turn, instrument] = [Math.floor(n / INSTRUMENTS), n % INSTRUMENTS];
  const [event, size] = turn % 100 < 50 ? ['New', 1 + (n % 47)] : ['Cancel', 0];
  const [side, price] = turn % 2 ? ['Buy', 100 - (turn % 10)] : ['Sell', 101 + (turn % 10)];
  const time = `:00:00:${padded(n % 1e9, 9)}`;
  const id = `17805312${padded((turn % 50) * INSTRUMENTS + instrument, 11)}`;
  return `POGL12609${padded(instrument, 5)}C;${4_200_000_000 + instrument};Equity;04/06/2026;07${time};09${time};${n};COB;${n};${id};${event};${side};${price}.5;${size}.0;Limit;;;;;;\n`;
}

/** Writes a zipped NextHistory order-book file of this many thousand rows. */
export async function writeOrderBookFile(path: string, thousands: number): Promise<void> {
  const [header, descriptor, footer] = fileOf('FOB', []).split('\n');
  function* text(): Generator<string> {
    // As wide as the rows, since the release's parser is slowed by a row of another width than the first.
    yield `${header}${';'.repeat(rowOf(0).split(';').length - 3)}\n${descriptor}\n`;
    for (let done = 0; done < thousands; done++)
      yield Array.from({ length: 1000 }, (_, row) => rowOf(1000 * done + row)).join('');
    yield `${footer}\n`;
  }
  const zip = new ZipFile();
  zip.addReadStream(Readable.from(text(), { objectMode: false }), `${nameOf('FOB')}.csv`, { compressionLevel: 1 });
  zip.end();
  await pipeline(zip.outputStream, createWriteStream(path));
}
