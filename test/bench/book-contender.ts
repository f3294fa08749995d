/** Decoding and books alone, by one side, in a process of its own. Prints a `BookMeasurement`. */
import { ASK, BID, Level } from '@tickbridge/book';
import { EventLog, Int64 } from '@tickbridge/events';
import { Market } from '@tickbridge/market';
import { encodePacket, MdgFeed, offsets, Packet } from '@tickbridge/optiq-mdg';
import { CHANNELS } from '@tickbridge/simulator';
import { BareBooks } from './plain/bare-books';
import { PlainBooks } from './plain/books';
import { Tape } from './tape';

export interface BookContest {
  side: 'tickbridge' | 'baseline' | 'bare';
  capture: string;
}

export interface BookMeasurement {
  entriesASecond: number;
  /** Over every level of every final book, and the same for all sides only if they did the same work. */
  sum: string;
}

/** Passes over this many entries let the compiler finish, and as many more are measured. */
const LEAST_ENTRIES = 1_000_000;
const SAMPLE_PACKETS = 100;
const { MarketUpdate, OrderUpdate, StartOfDay, TechnicalNotification } = offsets;
const TEMPLATES: number[] = [MarketUpdate, OrderUpdate, StartOfDay, TechnicalNotification].map(
  (each) => each.templateId,
);
const BOOK_CHANNELS: number[] = [CHANNELS.orders, CHANNELS.levels];

/** The book messages in their packets, unpacked, since both sides would call the same LZ4. They lie in one buffer, as in our queue. */
async function packetsOf(capture: string): Promise<Buffer[]> {
  const tape = await Tape.load(capture);
  const packet = new Packet();
  const sequences = new Map<number, number>();
  const packets = tape.takes.flatMap(({ millis }) => {
    const { bytes, channel } = tape.next(Date.UTC(2026, 0, 5) + millis);
    if (!BOOK_CHANNELS.includes(channel)) return [];
    packet.readHeader(bytes, 0, bytes.length);
    packet.open();
    const messages: Buffer[] = [];
    for (let frame = packet.start; frame < packet.end; frame = packet.after(frame)) {
      if (TEMPLATES.includes(packet.templateAt(frame)))
        messages.push(packet.bytes.subarray(frame, packet.after(frame)));
    }
    if (messages.length === 0) return [];
    const sequence = (sequences.get(channel) ?? 0) + 1;
    sequences.set(channel, sequence);
    return encodePacket({ channel, sequence, sendTime: packet.sendTime.toBigInt() ?? 0n }, messages);
  });
  const whole = Buffer.concat(packets);
  let at = 0;
  return packets.map(({ length }) => whole.subarray(at, (at += length)));
}

function ourWay(packets: Buffer[], keys: number[]): () => bigint {
  const market = new Market(new EventLog(() => undefined));
  const feed = new MdgFeed(market, {
    discover: false,
    channels: BOOK_CHANNELS.map((id) => ({ id, lines: [{ address: 1, port: 1 }], publish: [] })),
  });
  const datagram = {
    seconds: 1_767_571_200,
    nanos: 0,
    bytes: Buffer.from(packets[0].buffer),
    start: 0,
    end: 0,
    address: 1,
    port: 1,
  };
  for (const packet of packets) {
    datagram.start = packet.byteOffset;
    datagram.end = packet.byteOffset + packet.length;
    feed.receive(datagram);
  }
  return () => {
    let sum = 0n;
    for (const key of keys) {
      const listing = market.numbered('optiq', Math.floor(key / 256)).listings.find(({ emm }) => emm === key % 256);
      const levels = listing?.main?.levels;
      for (const side of [BID, ASK] as const) {
        for (let rank = 0; levels !== undefined && rank < levels.count(side); rank++) {
          const { quantityHigh, quantityLow, orders } = levels.read(side, rank, new Level());
          sum += (new Int64().set(quantityHigh, quantityLow).toBigInt() ?? 0n) * BigInt(side + 1) + BigInt(orders);
        }
      }
    }
    return sum;
  };
}

function plainWay(packets: Buffer[]): PlainBooks {
  const plain = new PlainBooks();
  for (const packet of packets) plain.receive(packet);
  return plain;
}

function bareWay(packets: Buffer[], most: number): () => bigint {
  const bare = new BareBooks(most);
  const view = new DataView(packets[0].buffer);
  for (const { byteOffset, length } of packets) bare.receive(view, byteOffset, byteOffset + length);
  return () => bare.sum();
}

/** The most orders, or levels, that all books hold together, to within what a few packets add. */
function mostHeld(packets: Buffer[]): number {
  const plain = new PlainBooks();
  let most = 0;
  for (const [place, packet] of packets.entries()) {
    plain.receive(packet);
    if (place % SAMPLE_PACKETS !== 0) continue;
    const books = [...plain.books.values()];
    const orders = books.reduce((sum, { orders }) => sum + orders.size, 0);
    most = Math.max(
      most,
      orders,
      books.reduce((sum, { sides }) => sum + sides[0].size + sides[1].size, 0),
    );
  }
  return most;
}

function sumOf({ books }: PlainBooks): bigint {
  let sum = 0n;
  for (const { sides } of books.values())
    for (const [side, levels] of sides.entries())
      for (const { quantity, orders } of levels.values()) sum += quantity * BigInt(side + 1) + BigInt(orders);
  return sum;
}

async function main({ side, capture }: BookContest): Promise<void> {
  const packets = await packetsOf(capture);
  const { entries, books } = plainWay(packets);
  const keys = [...books.keys()];
  books.clear();
  const most = side === 'bare' ? mostHeld(packets) : 0;
  const pass = {
    tickbridge: () => ourWay(packets, keys),
    baseline: () => sumOf.bind(null, plainWay(packets)),
    bare: () => bareWay(packets, most),
  }[side];
  const passes = Math.ceil(LEAST_ENTRIES / entries);
  let [micros, sum] = [0, (): bigint => 0n];
  for (let turn = -passes; turn < passes; turn++) {
    const before = process.cpuUsage();
    sum = pass();
    const { user, system } = process.cpuUsage(before);
    if (turn >= 0) micros += (user + system) / passes;
  }
  console.log(
    JSON.stringify({ entriesASecond: (entries / micros) * 1e6, sum: String(sum()) } satisfies BookMeasurement),
  );
}

void main(JSON.parse(process.argv[2]) as BookContest);
