import { setTimeout as sleep } from 'node:timers/promises';
import { startKafka } from '../../deploy/local-stack';
import { upTo } from '../../libs/outbox/src/testing/counting-feed';
import { BOOKS } from '../spool/counting-exchange';
import { fedIngests } from '../spool/fed-ingest';
import { consume } from '../spool/published';
import { until } from '../support/wait';

/** It outlasts a transaction's timeout, the wait for an answer, and the broker's own session with its controller. */
const FREEZE_MILLIS = 16_000;
const FREEZES = 2;
/** Each later packet has one trade. */
const MORNING_PACKETS = 1 + BOOKS;
const PATIENCE_MILLIS = 240_000;

jest.setTimeout(600_000);
const startIngest = fedIngests();

test('each trade of a busy ingest appears once, or is named in doubt, through freezes of a 4.4.0 broker', async () => {
  const broker = await startKafka({ version: '4.4.0', heapMegabytes: 512 });
  try {
    const ingest = await startIngest({ brokers: [broker.address], config: { queue: { maxBytes: '64MiB' } } });
    const commitsMore = async () => {
      const before = (await ingest.metrics()).kafka_events_total;
      await until(async () => (await ingest.metrics()).kafka_events_total > before + 2000, 'commits', PATIENCE_MILLIS);
    };
    let isOver = false;
    // A packet at a time, so that a transaction is nearly always on its way.
    const load = async () => {
      while (!isOver) await ingest.run(1);
    };
    const freeze = async () => {
      for (let freezes = 0; freezes < FREEZES; freezes++) {
        await commitsMore();
        const { kafka_failures_total: before } = await ingest.metrics();
        broker.pause();
        await sleep(FREEZE_MILLIS);
        broker.resume();
        await until(async () => (await ingest.metrics()).kafka_failures_total > before, 'a failed transaction');
        await until(async () => (await ingest.metrics()).kafka_ready === 1, 'a new claim', PATIENCE_MILLIS);
      }
      await commitsMore();
    };
    await Promise.all([load(), freeze().finally(() => (isOver = true))]);
    await ingest.caughtUp();

    const { trades, versions, dropped } = await consume(ingest);
    const doubts = dropped.filter(({ tradesInDoubt }) => tradesInDoubt);
    const isCertain = (trade: number) =>
      !doubts.some(({ firstPacket, lastPacket }) => {
        return firstPacket <= trade + MORNING_PACKETS && trade + MORNING_PACKETS <= lastPacket;
      });
    expect(trades.filter(isCertain)).toEqual(upTo(ingest.exchange.trades).filter(isCertain));
    expect(versions).toEqual(ingest.exchange.versions);
    await ingest.stop('SIGKILL');
  } finally {
    await broker.stop();
  }
});
