/** An update's cost by the depth of its book. */
import { EventLog } from '@tickbridge/events';
import { Market } from '@tickbridge/market';
import { encodeMessage, encodePacket, MdgFeed } from '@tickbridge/optiq-mdg';
import { judge, ratios, repeat, show } from '../report';
import type { Rig } from '../rig';

const DEPTHS = [100, 100_000];
const UPDATES = 400_000;
const ENTRIES_A_PACKET = 50;
const NEW_BID = 3;

/** Fills a side, then inserts and removes levels all over it. Returns the nanoseconds for each, its event included. */
function updateCost(depth: number): number {
  let [sequence, mDSeqNum] = [0, 0n];
  const packetOf = (messages: Buffer[]): Buffer =>
    encodePacket({ channel: 10_001, sequence: ++sequence, sendTime: 1n }, messages);
  const packetsOf = (count: number, levelOf: (n: number) => number[]): Buffer[] =>
    Array.from({ length: count / ENTRIES_A_PACKET }, (_, packet) =>
      packetOf(
        Array.from({ length: ENTRIES_A_PACKET }, (__, entry) => {
          const [price, quantity] = levelOf(packet * ENTRIES_A_PACKET + entry).map(BigInt);
          const Updates = [{ updateType: NEW_BID, symbolIndex: 1, numberOfOrders: 1, price, quantity }];
          return encodeMessage('MarketUpdate', { mDSeqNum: ++mDSeqNum, rebroadcastIndicator: 0, eMM: 1, Updates });
        }),
      ),
    );
  let events = 0;
  const feed = new MdgFeed(new Market(new EventLog(({ count }) => (events += count))), { discover: true });
  const play = (packets: Buffer[]): void => {
    for (const bytes of packets)
      feed.receive({ seconds: 1, nanos: 0, bytes, start: 0, end: bytes.length, address: 1, port: 1 });
  };
  play([
    packetOf([encodeMessage('StartOfDay', { mDSeqNum, sessionTradingDay: 0 })]),
    ...packetsOf(depth, (n) => [2 * n, 1]),
  ]);
  const updates = packetsOf(UPDATES, (n) => [2 * (((n >> 1) * 7919) % depth) + 1, 1 - (n % 2)]);
  const before = performance.now();
  play(updates);
  if (events < 0.9 * UPDATES) throw new Error(`${UPDATES} updates gave only ${events} events`);
  return ((performance.now() - before) * 1e6) / UPDATES;
}

export async function depth({ runs }: Rig): Promise<void> {
  DEPTHS.forEach(updateCost);
  const pairs = await repeat(runs, () => DEPTHS.map(updateCost));
  const [shallow, deep] = [0, 1].map((side) => pairs.map((pair) => pair[side]));
  console.log('An update anywhere in a book, and its event');
  show(`${DEPTHS[0]} levels`, shallow, 'ns');
  show(`${DEPTHS[1]} levels`, deep, 'ns');
  judge('ratio', ratios(deep, shallow), 2);
}
