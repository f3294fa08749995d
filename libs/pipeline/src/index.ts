export { BOOKS_FILE, booksText } from './files/books-file';
export { FileSink, type FileSinkOptions } from './files/file-sink';
export { Histogram } from './histogram';
export { type Readiness, type ReportedProblem, serve } from './http-server';
export { Latencies } from './latencies';
export { auditIntervalOf, checkStandingData, Pipeline } from './pipeline';
export { alignmentOf } from './replay/line-clocks';
export { replay, replayInto, type ReplayOptions, type ReplayResult } from './replay/replay';
export { kafkaSettingsOf, type Servers, ServerSink, type ServerSinkOptions } from './server-sink';
