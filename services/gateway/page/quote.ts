import { byId, element, fill, setText } from './dom';
import { quantity } from './format';
import type { WatchedBook } from './watched-book';

const PRICES = { open: 'Open', high: 'High', low: 'Low', referencePrice: 'Reference' } as const;
/** These come in the evening, and take no room before. */
const FINAL_PRICES = { close: 'Close', settlement: 'Settlement' } as const;

function figure(label: string, text: string, tone = ''): HTMLElement {
  return element('div', '', element('dt', '', label), element('dd', tone, text));
}

/** The last price, its change on the day, and the day's figures. */
export function drawQuote(watched: WatchedBook): void {
  const { todaysQuote: quote, prices } = watched;
  const decimals = quote?.priceDecimals ?? null;
  const priceText = (price: string | null | undefined): string => {
    prices.learn(price ?? null, decimals);
    return price ? prices.text(price, decimals) : '–';
  };
  const given = Object.entries(FINAL_PRICES).filter(([name]) => quote?.[name as keyof typeof FINAL_PRICES]);
  const figures = [...Object.entries(PRICES), ...given].map(([name, label]) =>
    figure(label, priceText(quote?.[name as keyof typeof PRICES])),
  );
  figures.push(figure('Volume', quote?.volume ? quantity(quote.volume, quote.quantityDecimals) : '–'));
  if (quote?.state === 'STALE') figures.push(figure('These figures', 'may be out of date', 'warn'));
  fill('day', figures);
  byId('day').classList.toggle('old', quote?.state === 'STALE');

  const last = watched.last();
  setText(byId('last'), last ? prices.text(last.price, last.priceDecimals) : '–');
  const reference = quote?.referencePrice;
  const isComparable = last?.price && reference && last.priceDecimals === decimals;
  const change = isComparable ? BigInt(last.price ?? 0) - BigInt(reference) : null;
  const target = byId('change');
  target.className = !change ? '' : change > 0n ? 'bid' : 'ask';
  if (change === null) return setText(target, '');
  const sign = change > 0n ? '+' : '';
  // A spread's price may be 0 or less, and a share of that means nothing.
  const percent = Number(reference) > 0 ? ` (${sign}${((100 * Number(change)) / Number(reference)).toFixed(2)}%)` : '';
  setText(target, `${sign}${prices.text(change, decimals)}${percent}`);
}
