/** Runs at the far end of a `CrossConnect`, and sends a packet on each stream every few milliseconds. */
import { createSocket } from 'node:dgram';
import { encodeControl, Heartbeat, sendTimeOf } from '@tickbridge/utp-md';
import { TinyFeed } from '../source/feed';

const HOUR = 3_600_000;
const clock = (skew: number) => () => BigInt(Date.now() + skew) * 1_000_000n;
const [feed, early, late] = [0, HOUR, -HOUR].map((skew) => new TinyFeed(clock(skew)));

function senderAt(address: string) {
  const socket = createSocket('udp4');
  socket.bind(0, address, () => socket.setMulticastInterface(address));
  return (host: string, port: number, packet: Buffer) => socket.send(packet, port, `239.255.${host}`, () => undefined);
}

const [lineA, lineB, unrouted] = process.argv.slice(2).map(senderAt);
let price = 0n;
setInterval(() => {
  const [trade, snapshot] = [feed.trade(++price), feed.snapshot(99n, 5n)];
  lineA('1.1', 10089, trade);
  lineB('2.1', 10089, trade);
  lineA('1.2', 20089, snapshot);
  lineB('2.2', 20089, snapshot);
  unrouted('1.8', 10089, trade);
  lineA('1.3', 10091, new TinyFeed(clock(0)).standingData(2, 10091));
  const header = { service: 101, sequence: 1, delivery: 8, sendTime: sendTimeOf(Date.now() - HOUR) };
  lineA('1.4', 10101, encodeControl(Heartbeat, header, {}));
  lineA('1.5', 10089, Buffer.from('this is no packet of any feed'));
  lineA('1.6', 10089, early.trade(1n));
  lineA('1.7', 10089, late.trade(1n));
  lineA('1.9', 10089, price % 2n === 0n ? trade : trade.subarray(0, -1));
  if (price % 2n === 0n) lineA('1.10', 10089, trade);
  if (price === 1n) console.log('sending');
}, 4);
