import { TCP_FLAG, TcpSegment } from '@tickbridge/capture';
import { ALL_TOPICS, BatchCursor, decodeEvent, type EventBatch, EventLog } from '@tickbridge/events';
import { encodeMessage } from '@tickbridge/optiq-oeg';
import { SegmentTap, type SegmentTapOptions } from '@tickbridge/order-tap';
import { ethernet, hex, ipUdp, ipv4, uint } from '../../libs/capture/src/testing/frames';

/** 08:00 UTC on 3 August 2023. */
export const MORNING = 1_691_049_600_000_000_000n;
export const MILLISECOND = 1_000_000n;
const CLIENT = 0xc000_0201;
const GATEWAY = 0xc000_0202;
const GATEWAY_PORT = 7000;
const NOTHING = Buffer.alloc(0);

export interface Packet {
  time: bigint;
  fromGateway: boolean;
  /** The client's. */
  port: number;
  sequence: number;
  acknowledgement: number;
  flags: number;
  payload: Buffer;
}

/** Writes down the packets that a mirror port would show, a millisecond apart. */
export class Wire {
  packets: Packet[] = [];
  private ports = 40_000;

  constructor(public now = MORNING) {}

  connect({ port = ++this.ports, initial = 1000 } = {}) {
    return new Connection(this, port, [initial, initial + 77]);
  }

  logOn({
    access = 1001,
    last = 0,
    ...ends
  }: { access?: number; last?: number; port?: number; initial?: number } = {}) {
    return this.connect(ends)
      .request(encodeMessage('Logon', { logicalAccessID: access, oEPartitionID: 10, lastMsgSeqNum: last }))
      .send(encodeMessage('LogonAck', { lastClMsgSeqNum: 0 }));
  }

  /** Takes out, and returns, the packets of what `act` does. */
  unseen(act: () => unknown): Packet[] {
    const before = this.packets.length;
    act();
    return this.packets.splice(before);
  }

  /** Shows packets now that were taken out before. */
  late(packets: Packet[]) {
    for (const packet of packets) this.packets.push({ ...packet, time: (this.now += MILLISECOND) });
  }
}

export class Connection {
  constructor(
    private readonly wire: Wire,
    private readonly port: number,
    private readonly next: number[],
  ) {
    this.packet(false, TCP_FLAG.syn).packet(true, TCP_FLAG.syn | TCP_FLAG.ack);
  }

  /** From the gateway, in one segment. */
  send(...frames: Buffer[]) {
    return this.packet(true, TCP_FLAG.ack, Buffer.concat(frames));
  }

  request(...frames: Buffer[]) {
    return this.packet(false, TCP_FLAG.ack, Buffer.concat(frames));
  }

  close(flag: number = TCP_FLAG.fin) {
    return this.packet(false, flag | TCP_FLAG.ack);
  }

  private packet(fromGateway: boolean, flags: number, payload = NOTHING) {
    const { wire, port, next } = this;
    const own = Number(fromGateway);
    const [sequence, acknowledgement] = [next[own] >>> 0, next[1 - own] >>> 0];
    wire.packets.push({
      time: (wire.now += MILLISECOND),
      fromGateway,
      port,
      sequence,
      acknowledgement,
      flags,
      payload,
    });
    next[own] += payload.length + (flags & (TCP_FLAG.syn | TCP_FLAG.fin) ? 1 : 0);
    return this;
  }
}

export function segmentOf({ time, fromGateway, port, ...rest }: Packet): TcpSegment {
  return Object.assign(new TcpSegment(), rest, {
    seconds: Number(time / 1_000_000_000n),
    nanos: Number(time % 1_000_000_000n),
    source: fromGateway ? GATEWAY : CLIENT,
    destination: fromGateway ? CLIENT : GATEWAY,
    sourcePort: fromGateway ? GATEWAY_PORT : port,
    destinationPort: fromGateway ? port : GATEWAY_PORT,
  });
}

export const PCAP_HEADER = hex('4d3cb2a1 0200 0400 00000000 00000000 00000400 01000000');

function record(time: bigint, frame: Buffer) {
  const header = [time / 1_000_000_000n, time % 1_000_000_000n, frame.length, frame.length];
  return Buffer.concat([...header.map((value) => uint(4, value, true)), frame]);
}

export function tcpRecords(packets: Packet[], frameOf: (packet: Buffer) => Buffer = ethernet): Buffer {
  const records = packets.map((packet) => {
    const { source, destination, sourcePort, destinationPort, sequence, acknowledgement, flags } = segmentOf(packet);
    const numbers = [uint(2, sourcePort), uint(2, destinationPort), uint(4, sequence), uint(4, acknowledgement)];
    const header = Buffer.concat([...numbers, Buffer.of(0x60, flags), hex('ffff 0000 0000 01010101')]);
    const ip = ipv4(destination, Buffer.concat([header, packet.payload]), { protocol: 6 });
    ip.writeUInt32BE(source, 12);
    return record(packet.time, frameOf(ip));
  });
  return Buffer.concat(records);
}

export const pcapOf = (packets: Packet[]) => Buffer.concat([PCAP_HEADER, tcpRecords(packets)]);

export function feedPcapOf(datagrams: { time: bigint; payload: Buffer }[], address = 0xefff_0101): Buffer {
  const records = datagrams.map((sent) => record(sent.time, ethernet(ipUdp({ ...sent, address, port: 10_089 }))));
  return Buffer.concat([PCAP_HEADER, ...records]);
}

/** The events and marks that a consumer would find after these batches. */
export function contentOf(batches: EventBatch[], marks = new Map<string, string>()) {
  const events = { executions: [], sessions: [], declarations: [] };
  for (const batch of batches) {
    for (const cursor = new BatchCursor(batch); cursor.next();) {
      const { topic } = ALL_TOPICS[cursor.topic];
      events[topic].push({ ...decodeEvent(topic, cursor.value()) });
    }
    for (const [key, value] of batch.marks ?? []) {
      if (value === null) marks.delete(key);
      else marks.set(key, value);
    }
  }
  return { ...events, marks };
}

export function openTap(options: Partial<SegmentTapOptions> = {}) {
  const batches: EventBatch[] = [];
  const tap = new SegmentTap({ log: new EventLog((batch) => batches.push(batch)), ...options });
  const take = (packets: Packet[]) => packets.forEach((packet) => tap.take(segmentOf(packet)));
  function content() {
    tap.tap.outbox.flush();
    return { ...contentOf(batches, new Map(options.marks)), counts: tap.counts };
  }
  return { tap, take, content };
}

export function tapped(packets: Packet[], options?: Partial<SegmentTapOptions>) {
  const { tap, take, content } = openTap(options);
  take(packets);
  tap.finish();
  return content();
}

/** The named fields of each event, with spaces between. */
export function shown(events: object[], names: string): string[] {
  return events.map((event) =>
    names
      .split(' ')
      .map((name) => String(event[name]))
      .join(' '),
  );
}
