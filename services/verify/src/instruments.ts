import { type InstrumentEvent, type InstrumentTick, toExactJson } from '@tickbridge/events';
import type { PublishedBook } from './books/published-book';
import { entryOf, type Evidence, TRAIT } from './evidence';

export const MAIN_EMM = 1;
const FILE_CHANNEL = 0;
const DERIVATIVES: readonly InstrumentEvent['kind'][] = ['FUTURE', 'OPTION', 'STRATEGY', 'CONTRACT'];
const NONE: readonly never[] = [];
const ABSENT = ['null', '[]'];

/** What does not change from one day's file to the next. */
// prettier-ignore
const TERMS = [
  'priceDecimals', 'quantityDecimals', 'isin', 'currency', 'mic', 'priceNotation', 'contractId', 'expiry', 'strike', 'legs',
] as const;

/** What the checks know of one instrument. */
export class Listed {
  books: readonly PublishedBook[] = NONE;
  hasRetailBook = false;
  /** In a call whose BBO alone is published. */
  hidesDepth = false;
  isDefined = false;
  isCash = false;
  traits = 0;
  ticks: InstrumentTick[] = NONE as never[];
  /** Each of `TERMS` on a line, until the feed has given them too. */
  fromFile: string | null = null;

  constructor(readonly id: string) {}
}

/** Keeps the standing data, and sets a file's against the feed's own. */
export class Instruments {
  private readonly byId = new Map<string, Listed>();

  constructor(private readonly evidence: Evidence) {}

  get(id: string): Listed {
    return this.byId.get(id) ?? entryOf(this.byId, id, () => new Listed(id));
  }

  /** How many have a book, and no standing data. */
  get undefinedCount(): number {
    let count = 0;
    for (const { books, isDefined } of this.byId.values()) count += Number(books.length > 0 && !isDefined);
    return count;
  }

  define(event: InstrumentEvent): void {
    const { instrumentId, channel, kind, contractId, extras, priceDecimals } = event;
    const listed = this.get(instrumentId);
    const hasCoefficient = extras.some(({ name, value }) => name === 'tradingCurrencyIndicator' && value === '1');
    const isDerivative = contractId !== null || DERIVATIVES.includes(kind);
    listed.isDefined = priceDecimals !== null;
    listed.isCash = kind !== null && !isDerivative;
    listed.traits = (isDerivative ? TRAIT.derivative : 0) | (hasCoefficient ? TRAIT.coefficient : 0);
    listed.ticks = event.ticks.length === 0 ? (NONE as never[]) : event.ticks;
    if (channel === FILE_CHANNEL) listed.fromFile = termsOf(event).join('\n');
    else if (listed.fromFile !== null) this.compare(listed, listed.fromFile.split('\n'), event);
  }

  /** A file may leave a field out, but not the decimals. */
  private compare(listed: Listed, file: string[], event: InstrumentEvent): void {
    const { instrumentId, channel, eventTime: time } = event;
    const feed = termsOf(event);
    listed.fromFile = null;
    const at = TERMS.findIndex(
      (name, at) =>
        file[at] !== feed[at] && !ABSENT.includes(feed[at]) && (name === 'priceDecimals' || !ABSENT.includes(file[at])),
    );
    if (at < 0) return this.evidence.agree('files', channel, listed.traits);
    this.evidence.differ('files', listed.traits, {
      ...{ instrumentId, emm: null, channel, time },
      what: `the file's ${TERMS[at]} is not the feed's`,
      values: `file ${file[at]}; feed ${feed[at]}`,
    });
  }
}

function termsOf(event: InstrumentEvent): string[] {
  return TERMS.map((name) => toExactJson(event[name]));
}
