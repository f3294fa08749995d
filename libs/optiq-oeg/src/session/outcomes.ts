import type { CancelReport, MassCancelReport, OrderReport, Report } from './reports';
import type { Request } from './requests';

export type Answer = OrderReport | CancelReport | MassCancelReport;

export type Fate<A extends Answer = Answer> =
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

export type Outcome<A extends Answer = Answer> = Fate<A> & { request: Request; clientOrderId: bigint };

const ICEBERG_TO_LIMIT_ACK = 14;
const STATUS_ACK = 17;
const TEMPLATES = { new: 1, replace: 6, cancel: 12, massCancel: 13, status: 15 };

/**
 * What a report with the request's id means for it, or null if it is no answer. The id alone does not tell: a mass
 * cancel's Kills carry it, and so may the answer to another session's request.
 */
export function fateOf(request: Request, report: Report): Fate | null {
  const { kind } = request;
  const { name, fields } = report.message;
  if (report.symbolIndex !== null && (request.symbolIndex ?? report.symbolIndex) !== report.symbolIndex) return null;
  if (name === 'Reject') {
    if ((fields.rejectedMessageID ?? TEMPLATES[kind]) !== TEMPLATES[kind]) return null;
    return { status: 'REJECTED', errorCode: fields.errorCode, technical: false };
  }
  if ('orderId' in request && (request.orderId ?? report.orderId) !== report.orderId) return null;
  const ackType = name === 'Ack' ? fields.ackType : null;
  const answers = {
    new: report.kind === 'ACCEPTED' || ackType === ICEBERG_TO_LIMIT_ACK,
    replace: report.kind === 'REPLACED' || ackType === ICEBERG_TO_LIMIT_ACK,
    cancel: report.kind === 'CANCELLED',
    status: ackType === STATUS_ACK,
    massCancel: report.kind === 'MASS_CANCELLED',
  };
  return answers[kind] ? { status: 'DONE', answer: report as Answer } : null;
}
