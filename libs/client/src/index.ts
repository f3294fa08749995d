export type {
  BboEvent,
  DeclarationEvent,
  DepthEvent,
  DepthLevel,
  EventEnvelope,
  Events,
  ExecutionEvent,
  FeedEvent,
  FeedLine,
  FeedProblem,
  IndexEvent,
  IndexExtra,
  InstrumentEvent,
  InstrumentExtra,
  InstrumentLeg,
  InstrumentMarket,
  InstrumentTick,
  NoticeEvent,
  NoticeExtra,
  OrderEvent,
  PriceEvent,
  PriceExtra,
  SessionEvent,
  StatisticsEvent,
  StatisticsExtra,
  StatisticsFigure,
  StatusEvent,
  StatusExtra,
  TimetableEvent,
  TimetableExtra,
  TimetablePhase,
  Topic,
  TradeEvent,
  TradeReportEvent,
  TradeReportExtra,
  TradeReportLeg,
} from '@tickbridge/events';
export type { Book, BookLevel, BookOptions, Position } from './book';
export { type Alive, isDayOver } from './cached-book';
export { formatDecimal, tickAt, toExactJson as toJson } from '@tickbridge/events';
export { EventDecoder } from './event-decoder';
export { AmbiguousName, findInstrumentId, findInstruments } from './find-instruments';
export { followBook, type FollowOptions } from './follow/follow-book';
export { getAlive, getBook, listEmms } from './get-book';
export { getLatest } from './get-latest';
export { getQuote, type Quote } from './get-quote';
export { HeartbeatLease } from './heartbeat-lease';
export { type InstrumentPage, listInstruments, type ListOptions } from './list-instruments';
export type { Archive } from './history/archive-folder';
export type { Archived } from './history/archived-topic';
export { type Bar, makeBars } from './history/bars';
export { getBookAt } from './history/book-at';
export { type HistoryKind, type HistoryOptions, type HistoryRows, readHistory } from './history/read-history';
export type { Time } from './history/times';
export type { Top } from './history/tops';
export type { TradeWithBbo } from './history/trades-with-bbo';
export type { KafkaServers, RedisServers, Sasl, Servers } from './servers';
export { type Positioned, streamEvents, type StreamOptions, TOPICS } from './stream-events';
