/** Decoding and books alone, by one side, in a process of its own. Prints a `BookMeasurement`. */
import { ASK, BID, Level } from '@tickbridge/book';
import { EventLog, Int64 } from '@tickbridge/events';
import { MAIN, Market } from '@tickbridge/market';
import { encodePacket, MdgFeed, Packet } from '@tickbridge/optiq-mdg';
import { CHANNELS } from '@tickbridge/simulator';
import { PlainBooks } from './plain/books';
import { Tape } from './tape';

export interface BookContest {
  side: 'tickbridge' | 'baseline';
  capture: string;
}

export interface BookMeasurement {
  entriesASecond: number;
  /** Over every level of every final book, and the same for both sides only if they did the same work. */
  sum: string;
}

/** The last pass is measured. The others let the compiler finish. */
const PASSES = 3;
const BOOK_CHANNELS: number[] = [CHANNELS.orders, CHANNELS.levels];

/** The book channels' packets, unpacked, since both sides would call the same LZ4. They lie in one buffer, as in our queue. */
async function packetsOf(capture: string): Promise<Buffer[]> {
  const tape = await Tape.load(capture);
  const packet = new Packet();
  const packets = tape.takes.flatMap(({ millis }) => {
    const { bytes, channel } = tape.next(Date.UTC(2026, 0, 5) + millis);
    if (!BOOK_CHANNELS.includes(channel)) return [];
    packet.readHeader(bytes, 0, bytes.length);
    packet.open();
    const header = { channel, sequence: packet.sequence, sendTime: packet.sendTime.toBigInt() ?? 0n };
    return encodePacket(header, [packet.bytes.subarray(packet.start, packet.end)]);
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
      const levels = listing?.books[MAIN]?.levels;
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
  let [micros, sum] = [0, (): bigint => 0n];
  for (let pass = 0; pass < PASSES; pass++) {
    const before = process.cpuUsage();
    sum = side === 'tickbridge' ? ourWay(packets, keys) : sumOf.bind(null, plainWay(packets));
    const { user, system } = process.cpuUsage(before);
    micros = user + system;
  }
  console.log(
    JSON.stringify({ entriesASecond: (entries / micros) * 1e6, sum: String(sum()) } satisfies BookMeasurement),
  );
}

void main(JSON.parse(process.argv[2]) as BookContest);
