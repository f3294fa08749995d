export type { CaptureReport } from './capture-report';
export { STANDARD_INPUT } from './file-chunks';
export { PcapWriter } from './pcap-writer';
export { type CaptureHandlers, type CaptureProgress, readCaptures } from './read-captures';
export { TCP_FLAG, TcpSegment } from './tcp/segment';
export type { ConnectionListener, End, TcpConnection } from './tcp/tcp-connection';
export { HOLE_WAIT_MILLIS, TcpReassembler } from './tcp/tcp-reassembler';
export type { StreamListener } from './tcp/tcp-stream';
