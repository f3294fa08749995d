/** The page: the book that the address names, and the feed's health. */
import type { Health, Matches, Quote, StreamMessage } from '../src/api/shapes';
import { addressOf, explainAbsence, readAddress } from './address';
import { get } from './api';
import { Connection } from './connection';
import { drawDepthChart } from './depth-chart';
import { byId, setText } from './dom';
import { drawHeading } from './heading';
import { drawHealth, linkSummaryToProblems } from './health';
import { drawLadder } from './ladder';
import { OptionChain } from './option-chain';
import { drawPriceChart } from './price-chart';
import { drawQuote } from './quote';
import { Search } from './search';
import { drawTape } from './tape';
import { offerThemes } from './theme';
import { WatchedBook } from './watched-book';

const LEVELS = 40;
const DRAW_MILLIS = 60;
const POLL_MILLIS = 1000;
const RESUBSCRIBE_MILLIS = 2000;

let watched: WatchedBook | null = null;
let health: Health | null = null;
/** The current subscription's id. What is still on its way for an earlier one is ignored. */
let subscription = 0;
/** Why the gateway cannot be heard, if so. */
let outage: string | null = null;
let drawing = false;

const connection = new Connection({
  onOpen() {
    outage = null;
    subscribe();
    chain.subscribe();
  },
  onMessage: hear,
  onLost(reason) {
    outage = reason || 'the gateway does not answer';
    if (watched !== null) watched.doubt = outage;
    chain.lose(outage);
    draw();
  },
});
const chain = new OptionChain((request) => connection.send(request));

function draw(): void {
  drawing = false;
  if (watched === null) return;
  drawHeading(watched, health);
  drawQuote(watched);
  drawPriceChart(watched);
  chain.show(watched.instrument);
  drawLadder(watched.book, watched.prices);
  drawDepthChart(watched.book, watched.prices);
  drawTape(watched);
}

function hear(message: StreamMessage): void {
  const id = subscription;
  if (!('id' in message) || message.id !== String(id)) return chain.hear(message);
  watched?.apply(message);
  if (message.type === 'subscribed') void fetchQuote();
  if (message.type === 'error') {
    setTimeout(() => id === subscription && subscribe(), RESUBSCRIBE_MILLIS);
    if (watched !== null) void lookUp(watched);
  }
  // A change of state never waits. The rest waits on a timer, since a hidden tab's title gets no animation frames.
  if (message.type === 'image') return draw();
  if (!drawing) setTimeout(draw, DRAW_MILLIS);
  drawing = true;
}

/** A refused subscription says neither what the instrument is, nor what else the name may mean. */
async function lookUp(book: WatchedBook): Promise<void> {
  const before = book.absence;
  const namesakes = await explainAbsence(book);
  if (book !== watched) return;
  if (namesakes.length === 1) location.replace(addressOf(namesakes[0].instrumentId, book.emm));
  else if (namesakes.length > 1 && book.absence !== before) search.offer(book.instrumentId);
  draw();
}

function subscribe(): void {
  if (watched === null) return;
  const { instrumentId, emm } = watched;
  connection.send({ type: 'subscribe', id: String(++subscription), instrumentId, emm, levels: LEVELS });
}

function followAddress(): void {
  const address = readAddress(location.hash);
  if (address === null) return;
  if (watched !== null) connection.send({ type: 'unsubscribe', id: String(subscription) });
  watched = new WatchedBook(address.name, address.emm);
  watched.doubt = outage;
  subscribe();
  draw();
}

async function showAnyInstrument(): Promise<void> {
  const first = (await get<Matches>('v1/instruments?limit=1').catch(() => null))?.instruments.at(0);
  if (watched !== null) return;
  if (first === undefined) setText(byId('name'), 'No instruments yet');
  else location.replace(addressOf(first.instrumentId));
}

async function fetchQuote(): Promise<void> {
  const book = watched;
  if (book?.emm === undefined || book.absence !== null) return;
  const quote = await get<Quote>(`v1/quotes/${encodeURIComponent(book.instrumentId)}?emm=${book.emm}`).catch(
    () => null,
  );
  book.quote = quote ?? (book.quote && { ...book.quote, state: 'STALE' });
  draw();
}

async function pollQuote(): Promise<void> {
  await fetchQuote();
  setTimeout(() => void pollQuote(), POLL_MILLIS);
}

async function pollHealth(): Promise<void> {
  health = await get<Health>('v1/health').catch(() => null);
  setTimeout(() => void pollHealth(), POLL_MILLIS);
  drawHealth(health);
  draw();
  if (watched === null && health !== null) await showAnyInstrument();
}

offerThemes();
linkSummaryToProblems();
const search = new Search((instrumentId) => (location.hash = addressOf(instrumentId)));
const emmChoice = byId<HTMLSelectElement>('emm');
emmChoice.addEventListener('change', () => {
  if (watched !== null) location.hash = addressOf(watched.instrumentId, Number(emmChoice.value));
});
addEventListener('hashchange', followAddress);
followAddress();
void pollHealth();
void pollQuote();
