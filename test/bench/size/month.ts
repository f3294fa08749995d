/** Decodes a month of mornings, in a process of its own: into Kafka, or else to print the heap after each. */
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { EventLog, MILLIS_PER_DAY } from '@tickbridge/events';
import { Market } from '@tickbridge/market';
import { encodeMessage, encodePacket, MdgFeed } from '@tickbridge/optiq-mdg';
import type { Servers } from '../../support/servers';
import { MARKET_CHANNELS } from './exchange';
import { LargeMarket } from './market';
import { PastTopic } from './past-topic';

export interface Month {
  size: number;
  /** Days before today, the earliest first. */
  days: { ago: number; onlyShortLived?: boolean }[];
  into?: Servers & { prefix: string };
}

const MESSAGES_A_PACKET = 50;

async function main({ size, days, into }: Month): Promise<number[]> {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as () => void;
  const topic = into && (await PastTopic.create(into, into.prefix));
  const log = new EventLog((batch) => topic?.add(batch));
  const feed = new MdgFeed(new Market(log), { discover: true });
  const megabytes: number[] = [];
  const began = Date.now();
  for (const { ago, onlyShortLived } of days) {
    let seconds = Math.floor((began - ago * MILLIS_PER_DAY) / 1000) - 20;
    const market = new LargeMarket(size, Math.floor(began / MILLIS_PER_DAY) - ago);
    for (const { id: channel } of into ? MARKET_CHANNELS.slice(0, 1) : MARKET_CHANNELS) {
      let [sequence, number] = [0, 0n];
      const sendTime = BigInt((seconds += 2)) * 1_000_000_000n;
      const next = (): bigint => ++number;
      const send = (messages: Buffer[]): void => {
        const bytes = encodePacket({ channel, sequence: ++sequence, sendTime }, messages);
        feed.receive({
          bytes,
          start: 0,
          end: bytes.length,
          seconds: seconds + Math.min(sequence - 1, 1),
          nanos: 0,
          address: 1,
          port: channel,
        });
      };
      send([encodeMessage('StartOfDay', { mDSeqNum: 0n, sessionTradingDay: market.day })]);
      const waiting: Buffer[] = [];
      for (const message of channel === MARKET_CHANNELS[0].id ? market.messages(next, onlyShortLived) : []) {
        if (waiting.push(message) < MESSAGES_A_PACKET) continue;
        send(waiting.splice(0));
        if (topic?.isFull) await topic.send();
      }
      if (waiting.length > 0) send(waiting);
      for (const status of market.statuses(channel, next, sendTime)) send([status]);
      for (const place of market.booksOn(channel)) send([market.book(place, next(), false, sendTime)]);
    }
    log.flush();
    if (topic) continue;
    collect();
    collect();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    megabytes.push((heapUsed + arrayBuffers) / 2 ** 20);
  }
  await topic?.close();
  return megabytes;
}

void main(JSON.parse(process.argv[2]) as Month).then((answer) => console.log(JSON.stringify(answer)));
