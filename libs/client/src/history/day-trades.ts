import { type Doubt, resolveTrades } from '@tickbridge/trades';
import type { Archived } from './archived-topic';
import type { BookTrades } from './bars';
import type { Located } from './listings';

const REPORT_FIELDS = [
  ...([
    'instrumentId',
    'emm',
    'channel',
    'epoch',
    'sequence',
    'eventTime',
    'priceDecimals',
    'quantityDecimals',
    'action',
  ] as const),
  ...([
    'reportId',
    'resentReportId',
    'executionId',
    'transactionId',
    'price',
    'quantity',
    'fromTime',
    'untilTime',
    'firstSequence',
  ] as const),
];

export async function tradesOf({ source, id }: Located): Promise<BookTrades[]> {
  const events = await (await source.topic('trades')).all(id);
  const reportTopic = await source.topic('trade-reports');
  const own = await reportTopic.all(id, REPORT_FIELDS);
  const reporters = [...new Set(own.map(({ channel }) => channel))];
  const edges = [];
  // A retransmission on the channel that reports an instrument voids its trades on the channel that has its book.
  const voiding: Doubt[] = [];
  for (const channel of reporters) {
    edges.push(...(await reportTopic.all(`channel:${channel}`, REPORT_FIELDS)));
    voiding.push(...(await source.channel(channel)).doubts.filter(({ action }) => action.startsWith('TRADE_RETRANS')));
  }

  const books: BookTrades[] = [];
  const placed = events.length > 0 ? events : await firstSignOf({ source, id });
  for (const emm of [...new Set(placed.map((event) => event.emm))].sort((a, b) => a - b)) {
    const isOwn = (event: { emm: number }): boolean => event.emm === emm;
    const all = new Set(voiding);
    for (const [channel, partition] of new Map(placed.filter(isOwn).map((event) => [event.channel, event.partition]))) {
      const lost = source.losses.doubts(['trades', 'trade-reports'], channel, partition);
      for (const doubt of [...(await source.channel(channel)).doubts, ...lost]) all.add(doubt);
    }
    const doubts = [...all].filter(({ subjectId }) => (subjectId ?? id) === id);
    const { trades } = resolveTrades(events.filter(isOwn), [...own.filter(isOwn), ...edges], doubts);
    books.push({ emm, trades: trades.filter(({ fate }) => fate !== 'CANCELLED'), doubts });
  }
  return books;
}

/** A book with no trade may have lost its only one, on the channel that quotes it. */
async function firstSignOf({ source, id }: Located): Promise<Archived<{ emm: number; channel: number }>[]> {
  for (const topic of ['bbo', 'depth'] as const) {
    const [page] = await (await source.topic(topic)).pages(id);
    if (page !== undefined) return (await page.read(['emm', 'channel', 'partition'])).slice(0, 1);
  }
  return [];
}
