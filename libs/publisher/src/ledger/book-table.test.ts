import { BatchCursor, batchFrom, Envelope, spanOf, WRITERS } from '@tickbridge/events';
import { bookKey, BookTable } from './book-table';

function twoIdsOfOneHash(): [string, string] {
  const ids = new Map<number, string>();
  for (let n = 0; ; n++) {
    const id = `optiq:${n * 7919}`;
    const { keyHash } = spanOf(id);
    if (ids.has(keyHash)) return [ids.get(keyHash), id];
    ids.set(keyHash, id);
  }
}

test('books that share a hash, an instrument or a prefix stay apart, and go one by one', () => {
  const [first, second] = twoIdsOfOneHash();
  const book = { channel: 7, part: 'bbo', emm: 1, instrumentId: first } as const;
  const others = [{ instrumentId: second }, { channel: 8 }, { emm: 2 }, { instrumentId: `${first}é` }];
  const books = [book, ...others.map((other) => ({ ...book, ...other }))];
  const table = new BookTable();
  const days = () =>
    books.map(({ instrumentId, channel, emm }) => {
      const envelope = Object.assign(new Envelope(), { instrumentId, channel, emm });
      const event = new BatchCursor(batchFrom((log) => log.append(WRITERS.bbo, envelope, {})));
      event.next();
      return table.dayAt(event, 'bbo');
    });
  books.forEach((each, day) => table.set(bookKey(each), String(day)));
  const expected = [0, 1, 2, 3, 4];
  for (const gone of [2, 0, 3, 4, 1]) {
    expect(days()).toEqual(expected);
    table.set(bookKey(books[gone]), null);
    expected[gone] = -1;
  }
  expect([table['rows'].size, table.set('mark:book', '1')]).toEqual([0, false]);
});
