import type { z } from 'zod';
import { bookOf, quoteOf } from '../api/from-events';
import { Refusal } from '../api/refusal';
import { BookQuery, EmmQuery, InstrumentPath, ListQuery, NoQuery, parse, SearchQuery } from '../api/requests';
import * as shapes from '../api/shapes';
import type { MarketView } from '../market/market-view';

/** One GET. The server and the OpenAPI description are both made from these. */
export interface Route {
  name: string;
  /** In OpenAPI's form. */
  path: string;
  summary: string;
  query: z.ZodObject;
  answer: z.ZodType;
  handle(query: unknown, path: unknown): Promise<unknown>;
}

function route<Query extends z.ZodObject, Answer extends z.ZodType>(
  description: Omit<Route, 'handle'> & { query: Query; answer: Answer },
  handle: (query: z.output<Query>, instrumentId: () => string) => z.output<Answer> | Promise<z.output<Answer>>,
): Route {
  return {
    ...description,
    handle: async (query, path) =>
      handle(parse<Query>(description.query, query), () => parse(InstrumentPath, path).instrumentId),
  };
}

export function routesOf(market: MarketView, countClients: () => number): Route[] {
  return [
    route(
      {
        name: 'searchInstruments',
        path: '/v1/instruments',
        summary: 'Search the instruments',
        query: SearchQuery,
        answer: shapes.Matches,
      },
      ({ q, limit }) => market.catalogue.search(q, limit),
    ),
    route(
      {
        name: 'listInstruments',
        path: '/v1/listings',
        summary: 'List the instruments by their terms, a page at a time; an option chain is in strike order',
        query: ListQuery,
        answer: shapes.InstrumentPage,
      },
      (query) => market.list(query),
    ),
    route(
      {
        name: 'getInstrument',
        path: '/v1/instruments/{instrumentId}',
        summary: 'An instrument, and where it has books',
        query: NoQuery,
        answer: shapes.Listing,
      },
      (_, instrumentId) => market.listing(instrumentId()),
    ),
    route(
      {
        name: 'getBook',
        path: '/v1/books/{instrumentId}',
        summary: 'The current order book',
        query: BookQuery,
        answer: shapes.Book,
      },
      async ({ emm, levels }, instrumentId) =>
        bookOf(await market.book(await market.locate(instrumentId(), emm)), levels),
    ),
    route(
      {
        name: 'getQuote',
        path: '/v1/quotes/{instrumentId}',
        summary: "A book's last price, and its day's figures",
        query: EmmQuery,
        answer: shapes.Quote,
      },
      async ({ emm }, instrumentId) => quoteOf(await market.quote(instrumentId(), emm)),
    ),
    route(
      {
        name: 'getTrades',
        path: '/v1/trades/{instrumentId}',
        summary: "A book's recent trades",
        query: EmmQuery,
        answer: shapes.Trades,
      },
      async ({ emm }, instrumentId) => {
        // Wholesale trades have an EMM and no book.
        const name =
          emm === undefined
            ? await market.locate(instrumentId(), emm)
            : { instrumentId: await market.idOf(instrumentId()), emm };
        const trades = market.recentTrades(name);
        if (trades === null) throw new Refusal('unavailable', 'the gateway has yet to read the trades topic');
        return { trades };
      },
    ),
    route(
      {
        name: 'getHealth',
        path: '/v1/health',
        summary: 'The health of each channel and line, and of the gateway',
        query: NoQuery,
        answer: shapes.Health,
      },
      () => ({ ...market.health(), clients: countClients() }),
    ),
  ];
}
