export type { CaptureReport } from './capture-report';
export { PcapWriter } from './pcap-writer';
export { type CaptureHandlers, type CaptureProgress, readCaptures } from './read-captures';
