import type { Health } from '../src/api/shapes';
import { byId, setBadge, setText, type Tone } from './dom';
import { detailsOf, fullName, since, time, words } from './format';
import type { WatchedBook } from './watched-book';

const PHASE_TONES: Record<string, Tone> = { HALTED: 'warn', SUSPENDED: 'warn', RESERVED: 'warn', CLOSED: '' };

/** The faults of a channel that leave its books STALE, in few enough words for a phone. */
const CAUSES: Record<string, string> = {
  NO_HEARTBEAT: 'has had no heartbeat',
  UNHEARD: 'has not been heard',
  WAITING: 'has not been heard',
  SILENT: 'has not been heard',
  RECOVERING: 'has been recovering',
  SNAPSHOTS_UNHEARD: 'has not heard its snapshot lines',
  NO_SNAPSHOT: 'has had no usable snapshot',
};

/** Null unless the book is STALE. */
function whyStale({ doubt, book }: WatchedBook, health: Health | null): string | null {
  if (doubt !== null) return doubt;
  if (book?.state !== 'STALE') return null;
  if (health?.kafka === false) return 'the gateway cannot reach Kafka';
  const cause = health?.faults.find(({ channel, kind }) => channel === book.channel && kind in CAUSES);
  if (cause === undefined) return 'waiting for a fresh image of this book';
  return `channel ${cause.channel} ${CAUSES[cause.kind]} ${since(cause.since)}`;
}

function drawNames({ instrument, instrumentId, emms, emm, absence }: WatchedBook): void {
  setText(byId('mnemonic'), instrument === null ? instrumentId : (instrument.mnemonic ?? ''));
  setText(byId('name'), instrument === null ? '' : fullName(instrument));
  setText(byId('details'), instrument === null ? '' : detailsOf(instrument));
  setText(byId('absence'), absence ?? '');
  const select = byId<HTMLSelectElement>('emm');
  select.hidden = emms.every((each) => each === (emm ?? emms[0]));
  if (select.dataset.shown === `${emm} ${emms}`) return;
  select.dataset.shown = `${emm} ${emms}`;
  select.replaceChildren(...emms.map((each) => new Option(`EMM ${each}`, String(each), false, each === emm)));
  if (emm === undefined || emms.includes(emm)) return;
  select.prepend(Object.assign(new Option('Choose an EMM', '', true, true), { disabled: true }));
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
  // An earlier day's phase says nothing of this one.
  const phase =
    status?.state && status.tradingDay >= (book?.tradingDay ?? '') ? status.state.replaceAll('_', ' ') + reason : '';
  setBadge(byId('phase'), phase, why === null ? (PHASE_TONES[status?.state ?? ''] ?? 'info') : '');

  const [bid, ask] = [book?.bids.at(0), book?.asks.at(0)].map((level) =>
    book && level ? prices.text(level.price, book.priceDecimals) : '–',
  );
  setText(byId('bid'), bid);
  setText(byId('ask'), ask);
  const hasLevels = book !== null && book.bids.length + book.asks.length > 0;
  const unscaled = hasLevels && book.priceDecimals === null;
  const updated = byId('updated');
  updated.classList.toggle('bad', unscaled);
  // One that a new publisher has withdrawn comes with no levels, and with the time of that.
  const changedAt = book?.state === 'LIVE' || hasLevels ? book?.eventTime : null;
  setText(updated, unscaled ? 'raw integers: decimals not known' : changedAt ? `last change ${time(changedAt)}` : '');
  const name = watched.instrument?.mnemonic ?? watched.instrumentId;
  document.title = why === null ? `${name} ${bid} / ${ask}` : `STALE ${name}`;
}
