export { type TradeKind, updateTrade } from './codes/trade-types';
export type { MessageContext } from './message-context';
export { MessageMapper } from './message-mapper';
