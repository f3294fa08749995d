import { type BookLevel, followBook, formatDecimal, toJson } from 'tickbridge/client';
import { servers } from './servers.mjs';

const [instrumentId = 'optiq:1000001'] = process.argv.slice(2);

for await (const book of followBook(servers, instrumentId)) {
  const { state, marketSequence, priceDecimals, quantityDecimals } = book;
  if (state !== 'LIVE') {
    console.log(toJson({ state }));
    continue;
  }
  const side = (levels: BookLevel[]) =>
    levels.map(({ price, quantity }) => [
      formatDecimal(price, priceDecimals),
      formatDecimal(quantity, quantityDecimals),
    ]);
  console.log(toJson({ state, marketSequence, bids: side(book.bids), asks: side(book.asks) }));
}
