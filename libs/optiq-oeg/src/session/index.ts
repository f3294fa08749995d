/** `tickbridge/oeg`. It is not part of this library's own index, so that no service can send an order. */
export type { OegMessage } from '../wire';
export type { LiveOrder } from './account';
export { type Notice, SessionError, type SessionErrorCode } from './notices';
export { OrderSession, type SessionOptions } from './order-session';
export type { Answer, MassCancelAnswer, Outcome } from './outcomes';
export {
  type AcknowledgementReport,
  type BegunReport,
  type Book,
  type CancelReport,
  isVoidedBy,
  type MassCancelReport,
  type OrderReport,
  type OwnershipReport,
  type PlainReport,
  type QuotesReport,
  type RejectReport,
  type Report,
  type ResynchronizationReport,
  type TradeReport,
  type UserStatusReport,
} from './reports';
export type {
  CancelRequest,
  MassCancelRequest,
  OwnershipRequest,
  QuoteSide,
  QuotesRequest,
  ReplaceRequest,
  Request,
  StatusRequest,
  Target,
  TemplateName,
  TemplateRequest,
} from './requests';
export type { Address, Position } from './settings';
export type { NewOrderRequest, OrderTerms, OrderType, Parties, Side, TimeInForce } from './terms';
