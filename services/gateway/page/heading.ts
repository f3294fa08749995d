import type { Health } from '../src/api/shapes';
import { byId, setBadge, setText, type Tone } from './dom';
import { detailsOf, fullName, time, words } from './format';
import type { WatchedBook } from './watched-book';

const PHASE_TONES: Record<string, Tone> = { HALTED: 'warn', SUSPENDED: 'warn', RESERVED: 'warn', CLOSED: '' };

/** Null unless the book is STALE. */
function whyStale({ doubt, book }: WatchedBook, health: Health | null): string | null {
  if (doubt !== null) return doubt;
  if (book?.state !== 'STALE') return null;
  if (health?.kafka === false) return 'the gateway cannot reach Kafka';
  const channel = health?.channels.find((each) => each.channel === book.channel);
  if (channel?.beating === false) return `channel ${channel.channel} has no heartbeat`;
  if (channel && channel.state !== 'LIVE') return `channel ${channel.channel} is ${words(channel.state)}`;
  return 'waiting for a fresh image of this book';
}

function drawNames({ instrument, instrumentId, emms, emm, absence }: WatchedBook): void {
  setText(byId('mnemonic'), instrument === null ? instrumentId : (instrument.mnemonic ?? ''));
  setText(byId('name'), instrument === null ? '' : fullName(instrument));
  setText(byId('details'), instrument === null ? (absence ?? '') : detailsOf(instrument));
  const select = byId<HTMLSelectElement>('emm');
  select.hidden = emms.length < 2;
  if (select.dataset.shown === `${emm} ${emms}`) return;
  select.dataset.shown = `${emm} ${emms}`;
  select.replaceChildren(...emms.map((each) => new Option(`EMM ${each}`, String(each), false, each === emm)));
}

/** The instrument, its state and its best prices; and when it is STALE, the alarm. */
export function drawHeading(watched: WatchedBook, health: Health | null): void {
  const { book, status, prices } = watched;
  drawNames(watched);
  const why = whyStale(watched, health);
  document.body.classList.toggle('stale', why !== null);
  byId('alarm').hidden = why === null;
  setText(byId('why'), why === null ? '' : `Do not trade on these prices: ${why}.`);
  if (why !== null) setBadge(byId('state'), 'STALE', 'bad');
  else if (book === null) setBadge(byId('state'), watched.absence === null ? 'JOINING' : 'NO BOOK', '');
  else setBadge(byId('state'), book.closed ? 'END OF DAY' : 'LIVE', book.closed ? '' : 'good');

  const reason = status?.reason && status.reason !== 'SCHEDULED' ? ` · ${words(status.reason)}` : '';
  const phase = status?.state ? status.state.replaceAll('_', ' ') + reason : '';
  setBadge(byId('phase'), phase, why === null ? (PHASE_TONES[status?.state ?? ''] ?? 'info') : '');

  const [bid, ask] = [book?.bids.at(0), book?.asks.at(0)].map((level) =>
    book && level ? prices.text(level.price, book.priceDecimals) : '–',
  );
  const last = watched.lastTrade();
  setText(byId('bid'), bid);
  setText(byId('ask'), ask);
  setText(byId('last'), last ? prices.text(last.price, last.priceDecimals) : '–');
  const unscaled = book?.priceDecimals === null && book.bids.length + book.asks.length > 0;
  const updated = byId('updated');
  updated.classList.toggle('bad', unscaled);
  setText(updated, unscaled ? 'raw integers: decimals not known' : book?.eventTime ? time(book.eventTime) : '');
  const name = watched.instrument?.mnemonic ?? watched.instrumentId;
  document.title = why === null ? `${name} ${bid} / ${ask}` : `STALE ${name}`;
}
