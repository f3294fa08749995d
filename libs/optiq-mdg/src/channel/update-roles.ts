import { ASK, BID, type Side } from '@tickbridge/book';
import { type BookKind, MAIN, RETAIL, RFC, RFQ } from '@tickbridge/market';
import { type TradeKind, updateTrade } from '../mapping';

/** What a Market Update entry does. All roles share one shape, which keeps the code that reads them monomorphic. */
export interface UpdateRole {
  readonly does: 'quote' | 'level' | 'trade' | 'summary' | 'clear' | 'clearRfc' | 'other';
  readonly side: Side;
  readonly book: BookKind;
  readonly trade: TradeKind | undefined;
}

const roles = Array.from({ length: 256 }, (_, code): UpdateRole => {
  const trade = updateTrade(code);
  return { does: trade === undefined ? 'other' : 'trade', side: BID, book: MAIN, trade };
});

function assign(does: UpdateRole['does'], book: BookKind, bids: number[], asks: number[] = []): void {
  for (const code of bids) roles[code] = { does, side: BID, book, trade: undefined };
  for (const code of asks) roles[code] = { does, side: ASK, book, trade: undefined };
}

assign('quote', MAIN, [1], [2]);
assign('level', MAIN, [3, 5, 58, 60], [4, 6, 59, 61]);
assign('level', RETAIL, [16, 18], [17, 19]);
assign('level', RFC, [74, 76], [75, 77]);
assign('level', RFQ, [86, 88], [87, 89]);
assign('summary', MAIN, [90], [97]);
assign('clearRfc', RFC, [78]);
assign('clear', MAIN, [254]);

/** By update type. */
export const UPDATE_ROLES: readonly UpdateRole[] = roles;
