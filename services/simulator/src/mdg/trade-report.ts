import type { Trade } from '../market/events';
import { currencyDecimals, currencyOf } from '../market/instruments';
import { statementOf } from '../truth/truth';
import { EMM, Outgoing } from './outgoing';

/** Each type's EMM, trade type, MMT market mechanism and MMT trading mode. */
const CODES = {
  CONTINUOUS: [EMM.book, 1, 1, '2'],
  AUCTION: [EMM.book, 1, 5, '1'],
  LEG: [EMM.book, 11, 1, '2'],
  CROSS: [EMM.cross, 30, 4, '5'],
  WHOLESALE: [EMM.wholesale, 2, 4, '5'],
} as const;
const CANCELLATION = 24;
const UNCROSSING_TRADE = 1;
/** By aggressor: the bits for a passive and an aggressive order always qualify the buy order. */
const BUYER = { SELL: 1 << 2, BUY: 1 << 3, UNKNOWN: 0 } as const;

/** Zero-padded to the field's 20 characters. */
export function mifidDecimal(value: bigint, decimals: number): string {
  const digits = (value < 0n ? -value : value).toString().padStart(decimals + 1, '0');
  const text = decimals === 0 ? digits : `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
  return value < 0n ? `-${text.padStart(19, '0')}` : text.padStart(20, '0');
}

function mifidTime(nanos: bigint): string {
  const micros = String((nanos / 1000n) % 1000n).padStart(3, '0');
  return new Date(Number(nanos / 1_000_000n)).toISOString().replace('Z', `${micros}Z`);
}

const padded = (value: number, width: number): string => String(value).padStart(width, '0');

/** A trade's `tradeUniqueIdentifier`, on the feed and at the gateway. */
export const tradeIdOf = (id: number): string => `Z${padded(id, 15)}`;

/** The `mifidExecutionID` of a trade and of its cancellation. The fills of one deal may share one (§7.3.5). */
function executionIdOf({ instrument, type, id, deal }: Trade, shared: boolean): string {
  return padded(instrument.symbol, 10) + padded(CODES[type][0], 3) + padded(shared ? deal : id, 10);
}

/** Full Trade Information (1004). It is the only word of a wholesale trade, so its first sending states that trade. */
export function tradeReport(trade: Trade, repeated: boolean, sharedIds: boolean): Outgoing {
  const { instrument, price, quantity, time } = trade;
  const [eMM, tradeType, mMTMarketMechanism, mMTTradingMode] = CODES[trade.type];
  const cancelled = trade.action === 'CANCEL';
  const statements =
    trade.type === 'WHOLESALE' && !repeated ? [{ ...statementOf(instrument, eMM), trades: [trade] }] : [];
  const when = mifidTime(time);
  return new Outgoing(
    'FullTradeInformation',
    {
      eMM,
      eventTime: time,
      symbolIndex: instrument.symbol,
      tradingDateTime: when,
      publicationDateTime: when,
      tradeType: cancelled ? CANCELLATION : tradeType,
      mifidInstrumentIdType: instrument.isin === null ? null : 'ISIN',
      mifidInstrumentID: instrument.isin,
      mifidExecutionID: executionIdOf(trade, sharedIds),
      mifidPrice: mifidDecimal(price, currencyDecimals(instrument)),
      mifidQuantity: mifidDecimal(quantity, 0),
      mifidPriceNotation: 'MONE',
      mifidCurrency: currencyOf(instrument),
      mMTMarketMechanism,
      mMTTradingMode,
      mMTModificationIndicator: cancelled ? 'CANC' : '-',
      tradeQualifier: trade.type === 'AUCTION' ? UNCROSSING_TRADE : BUYER[trade.aggressor],
      transactionType: 1,
      transparencyIndicator: 0,
      venue: instrument.mic,
      tradeUniqueIdentifier: tradeIdOf(trade.id),
    },
    statements,
  ).announcing({ kind: 'report', trade });
}
