import { createWriteStream } from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Random } from '@tickbridge/simulator';
import { ZipFile } from 'yazl';
import { fileOf, nameOf } from '../../libs/nexthistory/src/testing/files';

const INSTRUMENTS = 2000;
const padded = (value: number, digits: number): string => String(value).padStart(digits, '0');

interface Order {
  readonly id: string;
  readonly side: 'Buy' | 'Sell';
  cents: number;
  size: number;
}

/** Each event's rows: orders are entered, moved, cancelled and filled, most of them in a few busy instruments. */
function* events(seed: number): Generator<string[]> {
  const random = new Random(seed, 'order book');
  const books = Array.from({ length: INSTRUMENTS }, () => ({
    middle: random.between(100, 900_000),
    orders: [] as Order[],
  }));
  for (let [event, sequence, nanos] = [1, 0, 0]; ; event++) {
    const instrument = Math.floor(INSTRUMENTS * random.fraction() ** 3);
    const { middle, orders } = books[instrument];
    nanos += Math.ceil(random.wait(2e6));
    const time = `${new Date(nanos / 1e6).toISOString().slice(13, 19)}:${padded(nanos % 1e9, 9)}`;
    const hour = 7 + Math.floor(nanos / 3.6e12);
    const start = `POGL12609${padded(instrument, 5)}C;${4_200_000_000 + instrument};Equity;04/06/2026;${padded(hour, 2)}${time};${padded(hour + 2, 2)}${time}`;
    const row = ({ id, side, cents, size }: Order, type: string, trade = ';;'): string =>
      `${start};${++sequence};COB;${event};${id};${type};${side};${cents / 100};${size}.0;Limit;${trade};;;\n`;
    const priceOn = (side: Order['side']): number => middle + (side === 'Buy' ? -1 : 1) * random.between(1, 30);
    const [id, size] = [`17805312${padded(event, 11)}`, random.between(1, 200)];
    const place = random.between(0, orders.length - 1);
    const [order, choice] = [orders[place], random.fraction()];
    if (order === undefined || choice < (orders.length < 40 ? 0.45 : 0.25)) {
      const side = random.pick(['Buy', 'Sell'] as const);
      orders.push({ id, side, cents: priceOn(side), size });
      yield [row(orders[orders.length - 1], 'New')];
    } else if (choice < 0.67) {
      yield [row(Object.assign(order, { cents: priceOn(order.side), size }), 'Modify')];
    } else if (choice < 0.96) {
      yield [row({ ...orders.splice(place, 1)[0], size: 0 }, 'Cancel')];
    } else {
      const taker: Order = {
        id,
        side: order.side === 'Buy' ? 'Sell' : 'Buy',
        cents: order.cents,
        size: Math.min(size, order.size),
      };
      const trade = `${event};${taker.size}.0;${order.cents / 100}`;
      if ((order.size -= taker.size) === 0) orders.splice(place, 1);
      yield [row(taker, 'New'), row(order, 'Fill', trade), row({ ...taker, size: 0 }, 'Fill', trade)];
    }
  }
}

/** Writes a zipped NextHistory order-book file of about this many thousand rows. */
export async function writeOrderBookFile(path: string, thousands: number, seed = 1): Promise<void> {
  const [header, descriptor, footer] = fileOf('FOB', []).split('\n');
  function* text(): Generator<string> {
    yield `${header}\n${descriptor}\n`;
    const day = events(seed);
    for (let done = 0; done < thousands; done++) {
      const rows: string[] = [];
      while (rows.length < 1000) rows.push(...day.next().value);
      yield rows.join('');
    }
    yield `${footer}\n`;
  }
  const zip = new ZipFile();
  zip.addReadStream(Readable.from(text(), { objectMode: false }), `${nameOf('FOB')}.csv`, { compressionLevel: 1 });
  zip.end();
  await pipeline(zip.outputStream, createWriteStream(path));
}
