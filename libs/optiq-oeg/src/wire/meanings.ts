import { createHash } from 'node:crypto';
import { FRAME } from '@tickbridge/sbe';
import { OEG_SCHEMA } from './codec';
import type { Fill, OegMessage, QuoteAck } from './generated/messages';

/** What the library and the tap both need to know of the gateway's messages, beyond their layout. */

export const ACK = { replace: 1, triggered: 3, icebergToLimit: 14, status: 17 } as const;
export const ACCEPTING_ACKS: ReadonlySet<number | null> = new Set([0, 2, 22]);
/** Knock-ins, price inputs, requests for quote and the like. */
export const ORDERLESS_ACKS: ReadonlySet<number | null> = new Set([7, 8, 9, 10, 11, 12, 13, 21, 26]);
const QUOTE_REVISIONS = ['ACCEPTED', 'REPLACED', 'CANCELLED'] as const;
export const WHOLESALE_EMM = 4;
export const DIGEST_BYTES = 6;

/** The messages that change no order, by the name that reports and events give them. */
export const NEWS = {
  AskForQuote: 'QUOTE_ASKED',
  RequestForExecution: 'EXECUTION_REQUESTED',
  RFQNotification: 'RFQ',
  RFQMatchingStatus: 'RFQ_MATCHING',
  RFQLPMatchingStatus: 'RFQ_PROVIDER_MATCHING',
  RFQAudit: 'RFQ_AUDIT',
  UserNotification: 'USER_STATUS',
  MMSignInAck: 'SIGNED_IN',
  MMProtectionAck: 'PROTECTION',
  SecurityDefinitionAck: 'STRATEGY_DEFINED',
  WaveForLiquidityNotification: 'INTEREST',
  InstrumentSynchronizationList: 'LISTED',
} as const;

const PROVISIONAL_TRADES: ReadonlySet<number | null> = new Set([100, 101, 102, 106]);

/** §5.4.3.1: a total-return or market-on-close trade is told twice, at a provisional price and then at its final one. */
export function pricingOf(fill: Fill): { evaluatedPrice: bigint | null; provisional: boolean } {
  const evaluatedPrice = fill.OptionalFieldsDerivatives.at(0)?.evaluatedPrice ?? null;
  return { evaluatedPrice, provisional: PROVISIONAL_TRADES.has(fill.tradeType) };
}

export type QuoteStatus = (typeof QUOTE_REVISIONS)[number] | 'REJECTED';

export interface QuoteSideAck extends Pick<Fill, 'symbolIndex' | 'eMM' | 'orderID'> {
  isBid: boolean;
  status: QuoteStatus;
  flag: number | null;
  errorCode: number | null;
}

/** What became of each side that was quoted, bid first. */
export function quoteSidesOf({ QuoteAcks }: QuoteAck): QuoteSideAck[] {
  return QuoteAcks.flatMap(({ symbolIndex, eMM, ...entry }) =>
    [
      { isBid: true, orderID: entry.bidOrderID, flag: entry.buyRevisionFlag, errorCode: entry.bidErrorCode },
      { isBid: false, orderID: entry.offerOrderID, flag: entry.sellRevisionFlag, errorCode: entry.offerErrorCode },
    ].flatMap((side): QuoteSideAck[] => {
      // Code 0 is no error.
      const status = side.errorCode ? 'REJECTED' : QUOTE_REVISIONS.at(side.flag ?? Infinity);
      return status === undefined ? [] : [{ ...side, symbolIndex, eMM, status, errorCode: side.errorCode || null }];
    }),
  );
}

/** The client's id of the request that a message answers. Null if it came unasked. */
export function requestIdOf({ name, fields }: OegMessage): bigint | null {
  if (name === 'SecurityDefinitionAck') return fields.securityReqID;
  // Only an Ack (1) or a Reject (2) of an indication is an answer. The rest tell of other firms'.
  if (name === 'WaveForLiquidityNotification')
    return fields.iOIType === 1 || fields.iOIType === 2 ? fields.iOIID : null;
  return 'clientOrderID' in fields ? fields.clientOrderID : null;
}

const SEND_TIME_OFFSETS = new Map(
  OEG_SCHEMA.messages.map(({ templateId, fields }) => [
    templateId,
    fields.find(({ name }) => name === 'oEGOUTToMember')?.offset,
  ]),
);

/** The same for a resend, which differs from the first sending only in when it left the gateway. Never 0. */
export function digestOf(frame: Buffer): number {
  const offset = SEND_TIME_OFFSETS.get(frame.readUInt16LE(FRAME.templateId));
  const cut = offset === undefined ? frame.length : FRAME.block + offset;
  const hash = createHash('sha256')
    .update(frame.subarray(0, cut))
    .update(frame.subarray(cut + 8));
  return hash.digest().readUIntLE(0, DIGEST_BYTES) || 1;
}
