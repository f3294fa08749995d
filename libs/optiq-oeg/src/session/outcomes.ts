import { ACK } from '../wire';
import type { Report } from './reports';
import { layoutOf } from './request-frame';
import type { Request } from './requests';

/** The kinds of report that answer each request, and for an Ack that could be another's answer, its types. */
const ANSWERS = {
  new: { kinds: ['ACCEPTED', 'RESTATED'], acks: [0, 2, 22, ACK.icebergToLimit] },
  replace: { kinds: ['REPLACED', 'RESTATED'], acks: [ACK.replace, ACK.icebergToLimit] },
  cancel: { kinds: ['CANCELLED'] },
  status: { kinds: ['RESTATED'], acks: [ACK.status] },
  massCancel: { kinds: ['MASS_CANCELLED'] },
  ownership: { kinds: ['OWNED'] },
  quotes: { kinds: ['QUOTED'] },
  QuoteRequest: { kinds: ['ACKNOWLEDGED'] },
  PriceInput: { kinds: ['ACKNOWLEDGED'] },
  LiquidityProviderCommand: { kinds: ['ACKNOWLEDGED'] },
  RequestForImpliedExecution: { kinds: ['ACKNOWLEDGED'] },
  MMSignIn: { kinds: ['SIGNED_IN'] },
  MMProtectionRequest: { kinds: ['PROTECTION'] },
  SecurityDefinitionRequest: { kinds: ['STRATEGY_DEFINED'] },
  NewWholesaleOrder: { kinds: ['WHOLESALE'] },
  CrossOrder: { kinds: ['ACCEPTED'] },
  WaveForLiquidity: { kinds: ['INTEREST'] },
  DeclarationEntry: { kinds: ['DECLARED'] },
  DeclarationCancelAndRefusal: { kinds: ['DECLARATION_STATUS', 'DECLARED'] },
  FundPriceInput: { kinds: ['FUND_PRICE'] },
} as const satisfies Record<Request['kind'], { kinds: readonly Report['kind'][]; acks?: readonly number[] }>;

type OfKind<R, Kind> = R extends { kind: infer Own } ? (Own & Kind extends never ? never : R) : never;
export type Answer<Kind extends Request['kind'] = Request['kind']> = OfKind<
  Report,
  (typeof ANSWERS)[Kind]['kinds'][number]
>;

/** The last part's report, with the sum of all. Where there was nothing to cancel, no report stands behind it. */
export type MassCancelAnswer = Partial<Answer<'massCancel'>> & {
  kind: 'MASS_CANCELLED';
  orders: number;
  /** Only with no scope: the journal's first day, as YYYY-MM-DD. A GTC or GTD order from before it may still be live. */
  knownSince?: string;
};

export type Fate<A = Answer> =
  /** The exchange carried it out. */
  | { status: 'DONE'; answer: A }
  /** The exchange refused it. `technical` is the gateway's own refusal, as for the rate. */
  | { status: 'REJECTED'; errorCode: number | null; technical: boolean }
  /** It never left this process. */
  | { status: 'NOT_SENT'; reason: 'NOT_READY' | 'QUEUE_FULL' | 'WAITED_TOO_LONG' }
  /** It was lost with its connection, and the gateway has said since that it never came. */
  | { status: 'NOT_RECEIVED' }
  /** It may have been carried out. An answer that still comes is a report with this `clientOrderId`. */
  | { status: 'UNKNOWN'; reason: 'NO_ANSWER' | 'FAILOVER' | 'CLOSED' | 'DAY_OVER' };

export type Outcome<A = Answer> = Fate<A> & { request: Request; clientOrderId: bigint };

/**
 * What a report with the request's id means for it, or null if it is no answer. The id alone does not tell: a mass
 * cancel's Kills carry it, and so may the answer to another session's request.
 */
export function fateOf(request: Request, report: Report): Fate | null {
  const { name, fields } = report.message;
  const { symbolIndex, orderId } = request as { symbolIndex?: number; orderId?: bigint };
  if (report.symbolIndex !== null && (symbolIndex ?? report.symbolIndex) !== report.symbolIndex) return null;
  const rejected = (errorCode: number | null): Fate => ({ status: 'REJECTED', errorCode, technical: false });
  if (name === 'Reject' || name === 'DeclarationEntryReject') {
    const { templateId } = layoutOf(request);
    return (fields.rejectedMessageID ?? templateId) === templateId ? rejected(fields.errorCode) : null;
  }
  if (report.orderId !== null && (orderId ?? report.orderId) !== report.orderId) return null;
  const { kinds, acks }: { kinds: readonly string[]; acks?: readonly unknown[] } = ANSWERS[request.kind];
  if (!kinds.includes(report.kind) || (name === 'Ack' && acks?.includes(fields.ackType) === false)) return null;
  // These two refuse in the same message as they accept.
  if (name === 'WholesaleOrderAck' && fields.responseType === 1) return rejected(fields.errorCode);
  if (name === 'WaveForLiquidityNotification' && fields.iOIType === 2) return rejected(fields.errorCode);
  return { status: 'DONE', answer: report as Answer };
}

/** Whether the caller may send the request again. Such an outcome must never be given twice. */
export const invitesRepeat = ({ status }: Fate): boolean => status !== 'DONE' && status !== 'UNKNOWN';

/** A mass cancel is done once each of its parts is. Until the session is ready, it cannot tell that none is needed. */
export function wholeOf(parts: Fate[], isReady: boolean, knownSince?: string): Fate<MassCancelAnswer> {
  if (!isReady) return { status: 'NOT_SENT', reason: 'NOT_READY' };
  let answer: MassCancelAnswer = { kind: 'MASS_CANCELLED', orders: 0 };
  for (const part of parts as Fate<MassCancelAnswer>[]) {
    if (part.status !== 'DONE') return part;
    answer = { ...part.answer, orders: answer.orders + part.answer.orders };
  }
  return { status: 'DONE', answer: { ...answer, knownSince } };
}
