import { CountingFeed, SimulatedClock } from '@tickbridge/outbox/testing';
import { ModelKafka } from '../testing/model-kafka';
import { bookKey } from './book-table';
import { SPARE_OFFSETS } from './ledger-rewrite';
import { LedgerView } from './ledger-view';

const BOOKS = 400;

test('from where a checkpoint says, the ledger has every book, however writes fail meanwhile', async () => {
  const clock = new SimulatedClock(3);
  const kafka = new ModelKafka(clock);
  const sink = await kafka.openSink();
  new CountingFeed((batch) => sink.write(batch), BOOKS).republish().flush();
  const booksFrom = async (offset: number | undefined) => {
    const view = new LedgerView(kafka.connect(), offset);
    await clock.until(view.read());
    return [...view.books.books(() => true)].map((book) => `${bookKey(book)} ${view.books.dayOf(book)}`).sort();
  };

  const starts = new Set<number>();
  while (starts.size < 2) {
    const { entriesFrom } = kafka.checkpoints.at(-1);
    const unread = kafka.ledger.length - (entriesFrom ?? 0);
    expect(unread).toBeLessThan(2 * SPARE_OFFSETS);
    if (entriesFrom !== undefined) starts.add(entriesFrom);
    kafka.faultRate = unread > SPARE_OFFSETS ? 0.1 : 0;
    await clock.advance(10_000);
  }
  kafka.faultRate = 0;
  const all = await booksFrom(0);
  expect(all).toHaveLength(3 * BOOKS);
  for (const start of starts) expect(await booksFrom(start)).toEqual(all);
  expect(sink.stats().failures).toBeGreaterThan(0);
});
