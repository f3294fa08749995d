/** `tickbridge/oeg`. It is not part of this library's own index, so that no service can send an order. */
export type { OegMessage } from '../wire';
export { type Notice, SessionError, type SessionErrorCode } from './notices';
export { OrderSession, type SessionOptions } from './order-session';
export type { Answer, Outcome } from './outcomes';
export {
  type Book,
  type CancelReport,
  isVoidedBy,
  type MassCancelReport,
  type OrderReport,
  type OtherReport,
  type RejectReport,
  type Report,
  type ResynchronizationReport,
  type TradeReport,
} from './reports';
export type {
  CancelRequest,
  MassCancelRequest,
  NewOrderRequest,
  OrderTerms,
  OrderType,
  ReplaceRequest,
  Request,
  Side,
  StatusRequest,
  Target,
  TimeInForce,
} from './requests';
export type { Address, Position } from './settings';
