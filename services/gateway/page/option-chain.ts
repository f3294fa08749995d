import type { Instrument, InstrumentPage, StreamMessage } from '../src/api/shapes';
import { addressOf } from './address';
import { get } from './api';
import { byId, element, row, setText } from './dom';
import { decimal } from './format';
import { WatchedBook } from './watched-book';

/** Of one underlying or contract, in pages of 1,000; and of one expiry. */
const [MOST_PAGES, MOST_OPTIONS] = [10, 1000];
const RETRY_MILLIS = 5000;

/** An option on show, with its bid's and its ask's links. */
interface Shown {
  book: WatchedBook;
  links: HTMLAnchorElement[];
}

const seriesOf = ({ contractId, expiry }: Instrument): string => `${contractId} ${expiry}`;

/** An option's chain is its contract's, and anything else has the options on itself. */
function filterOf({ kind, instrumentId, contractId }: Instrument): string {
  const contract = kind === 'CONTRACT' ? instrumentId : kind === 'OPTION' ? contractId : null;
  return `${new URLSearchParams(contract === null ? { underlying: instrumentId } : { contract })}`;
}

/** The best prices of one expiry's calls and puts, by strike. Each leads to its own book. */
export class OptionChain {
  private current: Instrument | null = null;
  private filter = '';
  private options: Instrument[] = [];
  /** By subscription. */
  private shown = new Map<string, Shown>();
  private subscriptions = 0;
  private readonly choice = byId<HTMLSelectElement>('series');

  constructor(private readonly send: (request: object) => void) {
    this.choice.addEventListener('change', () => this.showSeries());
  }

  /** Null, while a book is being looked for, leaves the chain as it is. */
  show(instrument: Instrument | null): void {
    if (instrument === null || instrument.instrumentId === this.current?.instrumentId) return;
    this.current = instrument;
    const filter = filterOf(instrument);
    const isListed = this.options.some(({ instrumentId }) => instrumentId === instrument.instrumentId);
    if (!isListed && filter !== this.filter) return void this.load(filter);
    if (isListed && this.choice.value !== seriesOf(instrument)) this.offer(this.options);
    for (const each of this.shown.values()) this.draw(each);
  }

  subscribe(): void {
    for (const id of this.shown.keys()) this.ask(id);
  }

  lose(why: string): void {
    for (const each of this.shown.values()) {
      each.book.doubt = why;
      this.draw(each);
    }
  }

  hear(message: StreamMessage): void {
    const id = ('id' in message && message.id) || '';
    const shown = this.shown.get(id);
    if (shown === undefined) return;
    // It may have no book until its first order.
    if (message.type === 'error') {
      if (message.code === 'bad_request') return;
      setTimeout(() => this.ask(id), RETRY_MILLIS);
    }
    shown.book.apply(message);
    this.draw(shown);
  }

  private ask(id: string): void {
    const instrumentId = this.shown.get(id)?.book.instrumentId;
    if (instrumentId !== undefined) this.send({ type: 'subscribe', id, instrumentId, levels: 1, trades: false });
  }

  private async load(filter: string): Promise<void> {
    this.filter = filter;
    this.offer([]);
    const options: Instrument[] = [];
    let next: string | null = '';
    for (let pages = 0; next !== null && pages < MOST_PAGES; pages++) {
      const path: string = `v1/listings?kind=OPTION&limit=1000&${filter}${next && `&after=${next}`}`;
      const page = await get<InstrumentPage>(path).catch(() => null);
      if (filter !== this.filter) return;
      if (page === null) return void setTimeout(() => filter === this.filter && void this.load(filter), RETRY_MILLIS);
      options.push(...page.instruments);
      next = page.next;
    }
    setText(byId('chain-note'), next === null ? '' : 'later expiries are left out');
    this.offer(options);
  }

  private offer(options: Instrument[]): void {
    this.options = options;
    byId('chain').hidden = options.length === 0;
    document.querySelector('main')?.classList.toggle('with-chain', options.length > 0);
    const series = new Map(options.map((option) => [seriesOf(option), option]));
    const byExpiry = [...series].sort(([, a], [, b]) => (a.expiry ?? '').localeCompare(b.expiry ?? ''));
    const own = this.current && seriesOf(this.current);
    this.choice.replaceChildren(
      ...byExpiry.map(
        ([key, { mnemonic, expiry }]) => new Option(`${mnemonic ?? ''} ${expiry ?? ''}`, key, false, key === own),
      ),
    );
    this.showSeries();
  }

  private showSeries(): void {
    for (const id of this.shown.keys()) this.send({ type: 'unsubscribe', id });
    this.shown = new Map();
    const rows: { strike: string; CALL?: Shown; PUT?: Shown }[] = [];
    for (const option of this.options.filter((each) => seriesOf(each) === this.choice.value).slice(0, MOST_OPTIONS)) {
      const { optionType: type } = option;
      if (option.strike === null || (type !== 'CALL' && type !== 'PUT')) continue;
      const strike = decimal(option.strike, option.strikeDecimals);
      // After a corporate action, two options of one kind may share a strike.
      if (rows.at(-1)?.strike !== strike || rows.at(-1)?.[type]) rows.push({ strike });
      rows[rows.length - 1][type] = this.add(option);
    }
    const cells = (shown?: Shown): (Node | string)[] => shown?.links ?? ['', ''];
    byId('strikes').replaceChildren(...rows.map((one) => row('', ...cells(one.CALL), one.strike, ...cells(one.PUT))));
    // A long chain opens at the option on show, or else in the middle, near the money.
    const lines = byId('strikes').children;
    const line = byId('strikes').querySelector('[aria-current]') ?? lines.item(lines.length >> 1);
    const frame = byId('chain-frame');
    frame.scrollTop +=
      (line?.getBoundingClientRect().top ?? 0) - frame.getBoundingClientRect().top - frame.clientHeight / 2;
    this.subscribe();
  }

  private add({ instrumentId }: Instrument): Shown {
    const href = addressOf(instrumentId);
    const links = ['bid', 'ask'].map((side) => Object.assign(element('a', side) as HTMLAnchorElement, { href }));
    const shown = { book: new WatchedBook(instrumentId, undefined), links };
    this.shown.set(`option ${++this.subscriptions}`, shown);
    this.draw(shown);
    return shown;
  }

  private draw({ book: { instrumentId, book, doubt, prices }, links }: Shown): void {
    const isStale = book !== null && (book.state === 'STALE' || doubt !== null);
    [book?.bids.at(0), book?.asks.at(0)].forEach((level, side) => {
      const link = links[side];
      setText(link, book && level ? prices.text(level.price, book.priceDecimals) : '–');
      link.classList.toggle('old', isStale);
      link.title = isStale ? 'STALE' : '';
      link.ariaCurrent = instrumentId === this.current?.instrumentId ? 'true' : null;
    });
  }
}
