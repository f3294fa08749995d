import { char, filler, Layout, text, u16, u32, u8 } from './layout';

export const HEADER = new Layout(
  0,
  { length: u16, type: u16, sequence: u32, sendTime: u32, service: u16, delivery: u8, count: u8 },
  0,
);

export const DELIVERY = { realTime: 0, retransmission: 2, refresh: 17 } as const;
export const SOURCE_ID_BYTES = 20;

const sourceId = text(SOURCE_ID_BYTES);
const response = { sourceSeqNum: u32, sourceId, status: char, rejectReason: u8, filler: filler(2) };

// Each of these is a packet's whole body, with no size or type before it.
export const SequenceReset = new Layout(1, { nextSeqNumber: u32 }, HEADER.size);
export const Heartbeat = new Layout(2, {}, HEADER.size);
export const RetransmissionResponse = new Layout(10, response, HEADER.size);
export const RetransmissionRequest = new Layout(20, { beginSeqNum: u32, endSeqNum: u32, sourceId }, HEADER.size);
export const RefreshRequest = new Layout(22, { sourceId }, HEADER.size);
export const RefreshResponse = new Layout(23, response, HEADER.size);
export const HeartbeatResponse = new Layout(24, { sourceId }, HEADER.size);
