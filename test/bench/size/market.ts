/** A whole market's standing data and books, made by rule. A fifth of its instruments are replaced every day. */
import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { formatDay } from '@tickbridge/events';
import { encodeMessage, type MdgMessages, type PartialFields } from '@tickbridge/optiq-mdg';

type Defining = 'StandingData' | 'ContractStandingData' | 'OutrightStandingData' | 'StrategyStandingData';
export type Definition = { [Name in Defining]: [Name, PartialFields<MdgMessages[Name]>] }[Defining];
type Kind = 'share' | 'warrant' | 'contract' | 'option' | 'strategy';

const FIRST_SYMBOL = 1_000_000;
/** A contract and its instruments, or as many cash instruments. */
const BLOCK = 250;
const OPTIONS_A_CONTRACT = 210;
const BOOKS_A_CONTRACT = 62;
const DERIVATIVE_EMMS = [1, 4];
const [ORDERS_A_SHARE, LEVELS_A_SIDE] = [40, { warrant: 1, option: 5 }];

/** The real-time channels that carry books. */
export const BOOK_CHANNELS = { shares: 10_101, warrants: 10_102, options: 10_103, moreOptions: 10_104 } as const;

const isinOf = (symbol: number): string => `XX${String(symbol).padStart(10, '0')}`;

/** Of 500,000 instruments, 5,000 are shares, 95,000 warrants, 336,000 options and 62,400 strategies. Two in five have a book. */
export class LargeMarket {
  /** `size` is a multiple of 25,000, and `day` counts from 1970. */
  constructor(
    readonly size: number,
    readonly day: number,
  ) {}

  /** As the reference channel sends them in the morning. `onlyShortLived` gives what compaction will leave of a day. */
  *messages(next: () => bigint, onlyShortLived = false): Iterable<Buffer> {
    for (let place = 0; place < this.size; place++) {
      if (onlyShortLived && !this.isShortLived(place) && this.kindAt(place) !== 'contract') continue;
      const [name, fields] = this.define(place);
      yield encodeMessage(name, Object.assign(fields, { mDSeqNum: next() }));
    }
  }

  writeFile(path: string): Promise<void> {
    return pipeline(this.xml(), createWriteStream(path));
  }

  /** The places of a channel's books. */
  booksOn(channel: number): number[] {
    return Array.from({ length: this.size }, (_, place) => place).filter(
      (place) =>
        this.channelOf(place) === channel &&
        (place < this.size / 5 || (place % BLOCK > 0 && place % BLOCK <= BOOKS_A_CONTRACT + ((place / BLOCK) & 1))),
    );
  }

  /** Continuous trading for each cash instrument, and for each contract in each of its mechanisms. */
  *statuses(channel: number, next: () => bigint, eventTime: bigint): Iterable<Buffer> {
    for (let place = 0; place < this.size; place += place < this.size / 5 ? 1 : BLOCK) {
      if (this.channelOf(place) !== channel) continue;
      const state = { changeType: 0, symbolIndex: this.symbolAt(place), eventTime, bookState: 5, instrumentState: 1 };
      for (const eMM of this.kindAt(place) === 'contract' ? DERIVATIVE_EMMS : [1])
        yield encodeMessage('MarketStatusChange', { mDSeqNum: next(), eMM, MarketStates: [state] });
    }
  }

  /** One book whole: a share's orders, or else levels and the BBO. */
  book(place: number, mDSeqNum: bigint, again: boolean, eventTime: bigint): Buffer {
    const [symbolIndex, kind] = [this.symbolAt(place), this.kindAt(place)];
    const block = { mDSeqNum, rebroadcastIndicator: Number(again), eMM: 1, eventTime };
    const priceAt = (side: number, rank: number): bigint =>
      BigInt(10_000 + (place % 997) + (2 * side - 1) * (rank + 1));
    if (kind === 'share') {
      const Orders = Array.from({ length: ORDERS_A_SHARE }, (_, order) => ({
        symbolIndex,
        actionType: again ? 5 : 1,
        orderPriority: 1_700_000_000_000_000_000n + BigInt(place * ORDERS_A_SHARE + order),
        orderType: 2,
        orderPx: priceAt(order & 1, order >> 2),
        orderSide: 1 + (order & 1),
        orderQuantity: 100n,
      }));
      return encodeMessage('OrderUpdate', { ...block, Orders });
    }
    const entry = (updateType: number, at: number): PartialFields<MdgMessages['MarketUpdate']['Updates'][0]> => ({
      updateType: updateType + (at & 1),
      symbolIndex,
      numberOfOrders: 1,
      price: priceAt(at & 1, at >> 1),
      quantity: 50n,
    });
    const count = 2 * LEVELS_A_SIDE[kind === 'warrant' ? kind : 'option'];
    const Updates = [...Array.from({ length: count }, (_, at) => entry(3, at)), entry(1, 0), entry(1, 1)];
    return encodeMessage('MarketUpdate', { ...block, Updates });
  }

  symbolAt(place: number): number {
    if (!this.isShortLived(place)) return FIRST_SYMBOL + place;
    return FIRST_SYMBOL + this.size * (1 + (this.day % 1000)) + place;
  }

  private isShortLived(place: number): boolean {
    return place % 5 === 4;
  }

  private kindAt(place: number): Kind {
    if (place < this.size / 5) return place < this.size / 100 ? 'share' : 'warrant';
    return place % BLOCK === 0 ? 'contract' : place % BLOCK <= OPTIONS_A_CONTRACT ? 'option' : 'strategy';
  }

  private channelOf(place: number): number {
    const { shares, warrants, options, moreOptions } = BOOK_CHANNELS;
    const kind = this.kindAt(place);
    return kind === 'share' ? shares : kind === 'warrant' ? warrants : place < 0.6 * this.size ? options : moreOptions;
  }

  private define(place: number): Definition {
    const [symbolIndex, kind] = [this.symbolAt(place), this.kindAt(place)];
    const contract = place - (place % BLOCK);
    // Half of those that go have expired, and half only leave the list, as a warrant does that is knocked out.
    const expiry = place % 10 === 4 ? this.day : this.day - (this.day % 1000) + 1100 + 30 * ((place % BLOCK) >> 5);
    const maturityDate = formatDay(expiry).replaceAll('-', '');
    const code = `C${contract / BLOCK}`;
    const scale = {
      priceDecimals: 2 + ((contract / BLOCK) % 3),
      quantityDecimals: 0,
      amountDecimals: 4,
      ratioDecimals: 2,
    };
    const member = { symbolIndex, contractSymbolIndex: this.symbolAt(contract), maturityDate };
    const amr = `PO${code.padEnd(5)}${maturityDate.slice(2)}${symbolIndex % 100_000}`;
    if (kind === 'contract') {
      const ContractEMMProperties = DERIVATIVE_EMMS.map((eMM) => ({ eMM, patternID: 1, lotSize: 1n }));
      const names = { contractName: `COMPANY ${code} - STOCK OPTION`, productCode: code.slice(1), mIC: 'XMON' };
      const underlying = {
        underlyingType: 'F',
        underlyingISINCode: isinOf(place),
        underlyingSymbolIndex: FIRST_SYMBOL,
      };
      const terms = { optiqSegment: 12, exchangeCode: 'P', contractType: 'O', tradingCurrency: 'EUR', instUnitExp: 1 };
      return [
        'ContractStandingData',
        { symbolIndex, ...scale, ...names, ...underlying, ...terms, lotMultiplier: 10_000n, ContractEMMProperties },
      ];
    }
    if (kind === 'strategy') {
      const StrategyStandingDatarep1 = ['B', 'S'].map((legBuySell, leg) => ({
        legSymbolIndex: this.symbolAt(place - OPTIONS_A_CONTRACT + 5 * leg),
        legRatio: 1,
        legBuySell,
      }));
      const own = { eMM: 1, derivativesInstrumentTradingCode: amr, exchangeCode: 'P', strategyCode: 'D' };
      return ['StrategyStandingData', { ...member, ...own, StrategyStandingDatarep1 }];
    }
    const listed = { iSINCode: isinOf(symbolIndex), instrumentEventDate: expiry - 400, lotSize: 1n };
    const strikePrice = BigInt(1000 + 50 * (place % BLOCK));
    if (kind === 'option') {
      const type = { cFI: place & 1 ? 'OPASPS' : 'OCASPS', derivativesInstrumentType: place & 1 };
      const dates = { lastTradingDate: expiry, expirationDate: expiry, daysToExpiry: expiry - this.day };
      const OutrightRep = DERIVATIVE_EMMS.map((eMM) => ({ eMM }));
      return [
        'OutrightStandingData',
        { ...member, ...listed, ...type, ...dates, strikePrice, derivativesInstrumentTradingCode: amr, OutrightRep },
      ];
    }
    const name = `${kind === 'share' ? 'COMPANY' : 'TURBO CALL'} ${symbolIndex.toString(36).toUpperCase()}`;
    const warrant = { strikePrice, strikePriceDecimals: 2, maturityDate, underlyingISINCode: isinOf(place % 500) };
    return [
      'StandingData',
      {
        symbolIndex,
        ...scale,
        ...listed,
        ...(kind === 'share' ? { optiqSegment: 1, cFI: 'ESVUFN' } : { optiqSegment: 4, cFI: 'RWSNCB', ...warrant }),
        partitionID: 10,
        fullInstrumentName: `${name} ${maturityDate}`,
        instrumentName: name,
        instrumentTradingCode: isinOf(symbolIndex),
        instrumentGroupCode: 'Z1',
        mnemonic: symbolIndex.toString(36).toUpperCase().slice(-5),
        lastAdjustedClosingPrice: strikePrice,
        mIC: 'XPAR',
        countryOfExchange: 'FRA',
        issuingCountry: 'FRA',
        mainDepositary: '00001',
        tradingCurrency: 'EUR',
        quantityNotation: 'UNT',
        EMMPatternRep: [{ eMM: 1, patternID: 1, tickSizeIndexID: 1, marketModel: 1, lotSize: 1n, instUnitExp: 1 }],
      },
    ];
  }

  /** A contract's element holds its options and strategies. */
  private *xml(): Iterable<string> {
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<StandingDataFile>\n';
    for (let first = 0; first < this.size; first += BLOCK) {
      const [head, ...rest] = Array.from({ length: BLOCK }, (_, at) => this.define(first + at));
      const others = rest.map(([name, fields]) => element(`${name}Unitary`, fields)).join('');
      const [name, fields] = head;
      yield name === 'StandingData'
        ? element(`${name}Unitary`, fields) + others
        : element(`${name}Unitary`, fields, others);
    }
    yield '</StandingDataFile>\n';
  }
}

function element(name: string, fields: object, inner = ''): string {
  const values = Object.entries(fields).flatMap(([field, value]: [string, unknown]) => {
    const tag = field[0].toUpperCase() + field.slice(1).replace(/1$/, '');
    return Array.isArray(value) ? value.map((entry: object) => element(tag, entry)) : `  <${tag}>${value}</${tag}>\n`;
  });
  return `<${name}>\n${values.join('')}${inner}</${name}>\n`;
}
