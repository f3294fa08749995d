import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Handover } from '@tickbridge/feed';
import { CHANNEL } from '@tickbridge/outbox/testing';
import { SPARE_OFFSETS } from '../../libs/publisher/src/ledger/ledger-rewrite';
import { KafkaTransactions } from '../../libs/publisher/src/log/kafka-transactions';
import { plainDecoder } from '../../libs/publisher/src/standby/decoder';
import { prepareTopics } from '../../libs/publisher/src/topics/prepare-topics';
import { PROJECT_ROOT } from '../support/root';
import { until } from '../support/wait';
import { rigs, stockClient } from './kafka-rig';

const newRig = rigs();
const RELEASED: [string, string][] = JSON.parse(
  readFileSync(join(PROJECT_ROOT, 'libs/publisher/src/testing/released/ledger.json'), 'utf8'),
);

afterEach(() => jest.restoreAllMocks());

test("the release's long ledger is read whole once, and the next replica reads only its end", async () => {
  const rig = newRig();
  const group = { prefix: rig.prefix, group: 'cash', live: true, partitions: 1 };
  const { ledger } = await prepareTopics({ ...group, kafka: { brokers: [rig.broker] } });
  const release = stockClient().producer({ transactionalId: ledger.name, maxInFlightRequests: 1 });
  const commit = async (entries: [string, string][]) => {
    const transaction = await release.transaction();
    await transaction.send({ topic: ledger.name, messages: entries.map(([key, value]) => ({ key, value })) });
    await transaction.commit();
  };
  await release.connect();
  await commit(RELEASED);
  const checkpoint = RELEASED.find(([key]) => key === 'checkpoint');
  for (let left = 10; left >= 0; left--) await commit(new Array(SPARE_OFFSETS / 10).fill(checkpoint));
  await release.disconnect();

  const reads = jest.spyOn(KafkaTransactions.prototype, 'read');
  const start = async () => {
    reads.mockClear();
    const decoder = plainDecoder(() => undefined);
    const takeOver = jest.spyOn(decoder, 'takeOver');
    const sink = await rig.open({ ...group, decoder, channels: [{ id: CHANNEL }] });
    await until(() => sink.hasTakenOver && takeOver.mock.calls.length > 0, 'the takeover');
    await sink.close();
    const { books }: Handover = takeOver.mock.calls[0][0];
    return { books: [...books], from: Math.min(...reads.mock.calls.map(([from]) => from ?? 0)) };
  };
  const first = await start();
  expect(first.from).toBe(0);
  expect(first.books).toHaveLength(6);
  const second = await start();
  expect(second.from).toBeGreaterThan(SPARE_OFFSETS);
  expect(second.books).toEqual(first.books);
}, 120_000);
