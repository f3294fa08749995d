import { getBookAt, readHistory } from '@tickbridge/client';
import { currencyDecimals, instrumentIdOf, type MarketEvent, Random, type Trade } from '@tickbridge/simulator';

export async function all<T>(rows: AsyncIterable<T>): Promise<T[]> {
  const read = [];
  for await (const row of rows) read.push(row);
  return read;
}

const sideOf = (levels, wanted: string) =>
  levels.filter(({ side }) => side === wanted).map(({ price, quantity, orders }) => ({ price, quantity, orders }));
const isLit = ({ type }: Trade) => type === 'CONTINUOUS' || type === 'AUCTION';

/** What the simulator's matching engine did, taken from its own books and trade ids, before anything reached a wire. */
export class TrueDay {
  readonly books = new Map<string, { time: bigint; bids: object[]; asks: object[] }[]>();
  readonly decimals = new Map<string, number>();
  private readonly trades: Trade[] = [];
  readonly cancelled = new Set<number>();

  readonly listeners = {
    onMarketEvent: (event: MarketEvent) => {
      for (const trade of event.kind === 'book' ? event.trades : event.kind === 'trade' ? [event.trade] : []) {
        if (trade.action === 'NEW') this.trades.push(trade);
        else this.cancelled.add(trade.id);
      }
      if (event.kind !== 'book') return;
      const [id, levels] = [instrumentIdOf(event.listing.instrument), event.listing.book.levels()];
      this.decimals.set(id, currencyDecimals(event.listing.instrument));
      if (!this.books.has(id)) this.books.set(id, []);
      this.books.get(id).push({ time: event.time, bids: sideOf(levels, 'BID'), asks: sideOf(levels, 'ASK') });
    },
    onTradeWindow: ({ voided }) => {
      for (const trade of voided) {
        if (trade.action === 'CANCEL') this.cancelled.delete(trade.id);
        else this.trades.splice(this.trades.indexOf(trade) >>> 0, 1);
      }
    },
  };

  bookAt(id: string, at: bigint) {
    const { bids, asks } = this.books.get(id).findLast(({ time }) => time <= at);
    return { bids, asks };
  }

  /** A third are at the very time of a change, and a third just before one. */
  moments(count: number): [string, bigint][] {
    const random = new Random(1, 'moments');
    return Array.from({ length: count }, (_, at) => {
      const id = random.pick([...this.books.keys()]);
      const { time } = random.pick(this.books.get(id).slice(1));
      return [id, time + [0n, -1n, BigInt(random.between(1, 400_000_000))][at % 3]];
    });
  }

  /** Unscaled, and by how long each lasted, while both sides had a limit and did not cross. */
  meanSpread(id: string): number {
    let [sum, nanos] = [0, 0];
    this.books.get(id).forEach(({ time, bids, asks }, at, books) => {
      const [bid, ask] = [bids[0]?.price ?? null, asks[0]?.price ?? null];
      if (bid === null || ask === null || ask <= bid || at === books.length - 1) return;
      sum += Number((ask - bid) * (books[at + 1].time - time));
      nanos += Number(books[at + 1].time - time);
    });
    return sum / nanos;
  }

  standing(id: string): Trade[] {
    return this.trades.filter((trade) => instrumentIdOf(trade.instrument) === id && !this.cancelled.has(trade.id));
  }

  bars(id: string, interval: bigint) {
    const lit = this.standing(id).filter(isLit);
    return [...new Set(lit.map(({ time }) => time - (time % interval)))].map((start) => {
      const trades = lit.filter(({ time }) => start <= time && time < start + interval);
      const prices = trades.map(({ price }) => price);
      const sorted = prices.toSorted((a, b) => Number(a - b));
      const volume = trades.reduce((sum, { quantity }) => sum + quantity, 0n);
      return {
        start,
        open: prices[0],
        high: sorted.at(-1),
        low: sorted[0],
        close: prices.at(-1),
        volume,
        trades: trades.length,
      };
    });
  }

  /** A trade of `trades-bbo` with the best levels of the engine's book just before it. */
  withTrueBbo(row) {
    const { bids, asks } = this.bookAt(row.instrumentId, row.eventTime - 1n);
    const [bid, ask] = [bids, asks].map((side) => side[0] ?? { price: null, quantity: 0n });
    return { ...row, bidPrice: bid.price, bidQuantity: bid.quantity, askPrice: ask.price, askQuantity: ask.quantity };
  }
}

/** Checks the archive of a day with no loss against the truth. Returns what it read, less what only we would know. */
export async function checkArchive(archive, truth: TrueDay, moments: number) {
  const read = { books: [], bars: [], trades: [], tops: [] };
  for (const [id, at] of truth.moments(moments)) {
    const book = await getBookAt(archive, id, at);
    expect({ id, at, ...book }).toMatchObject({ id, at, state: 'LIVE', ...truth.bookAt(id, at) });
    read.books.push({ ...book, position: null });
  }
  for (const id of truth.books.keys()) {
    const instruments = [id];
    const bars = await all(readHistory(archive, 'bars', { instruments, interval: '2s' }));
    expect(bars).toMatchObject(
      truth.bars(id, 2_000_000_000n).map((bar) => ({ ...bar, inDoubt: false, ambiguous: false })),
    );

    const trades = await all(readHistory(archive, 'trades-bbo', { instruments }));
    const inOrder = trades.toSorted((a, b) => Number(a.eventTime - b.eventTime));
    expect(inOrder.map(({ eventTime, quantity }) => [eventTime, quantity])).toEqual(
      truth.standing(id).map(({ time, quantity }) => [time, quantity]),
    );
    const lit = trades.filter(({ category }) => category === 'LIT');
    expect(lit.map(({ price }) => price)).toEqual(
      truth
        .standing(id)
        .filter(isLit)
        .map(({ price }) => price),
    );
    expect(lit).toEqual(lit.map((row) => ({ ...truth.withTrueBbo(row), inDoubt: false, ambiguous: false })));

    const tops = (await all(readHistory(archive, 'top', { instruments }))).filter(
      // An auction may take several messages, all of one time.
      ({ eventTime }, at, rows) => eventTime >= truth.books.get(id)[0].time && eventTime !== rows[at + 1]?.eventTime,
    );
    const cut = ({ bids, asks }) => ({ state: 'LIVE', bids: bids.slice(0, 10), asks: asks.slice(0, 10) });
    expect(tops.map(({ state, bids, asks }) => ({ state, bids, asks }))).toEqual(
      tops.map(({ eventTime }) => cut(truth.bookAt(id, eventTime))),
    );
    expect(tops.length).toBeGreaterThan(truth.books.get(id).length * 0.8);
    read.bars.push(...bars);
    read.trades.push(...trades.map((trade) => ({ ...trade, receiveTime: null })));
    read.tops.push(...tops);
  }
  return read;
}
