import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeEvent, TOPICS } from '@tickbridge/events';
import { Spool } from '@tickbridge/outbox';
import { CHANNEL, DAY, MemoryStorage, SimulatedClock } from '@tickbridge/outbox/testing';
import { plainDecoder } from './standby/decoder';
import { ModelKafka } from './testing/model-kafka';

/** Release 0.1.0's own code wrote these: it committed packets 1 to 3, spooled 4, 5 and 8 in an outage, and was killed. */
const stored = (name: string) => readFileSync(join(__dirname, 'testing/released', name));
const SEGMENT = '000000000002.facts';

test("the first release's spool and ledger open whole", async () => {
  const clock = new SimulatedClock();
  const kafka = new ModelKafka(clock);
  const [claim, ...entries] = JSON.parse(String(stored('ledger.json')));
  const log = kafka.connect();
  await clock.until(log.claim(claim));
  await clock.until(log.send([], entries));
  await clock.until(log.commit());
  const storage = new MemoryStorage(clock, new Map([[SEGMENT, stored(SEGMENT)]]));
  const spool = await clock.until(Spool.open({ storage, prefix: 'md', group: 'cash', clock }));
  const decoder = plainDecoder(() => undefined);
  const takeOver = jest.spyOn(decoder, 'takeOver');
  await kafka.openSink({ decoder }, undefined, { spool, run: 'upgraded' });
  await clock.advance(5000);

  const events = kafka.records.map(({ topic, value }) => decodeEvent(TOPICS[topic].topic, value));
  expect(events).toMatchObject([
    { tradeId: '4', receiveTime: 1_728_000_000_123_456_789n, correction: null },
    { tradeId: '5' },
    { action: 'GAP', state: 'RECOVERING', firstPacket: 6n, lastPacket: 7n, lines: [] },
    { tradeId: '8' },
    { reportId: 'r', price: 2n ** 60n },
    { text: 'Fermé' },
    { instrumentId: 'optiq:1', name: 'One' },
  ]);
  expect(kafka.checkpoints.at(-1).ranges.toJSON()).toMatchObject([
    { channel: CHANNEL, epochs: [{ tradingDay: DAY, packets: [1, 5, 8, 8] }] },
  ]);
  expect([...takeOver.mock.calls[0][0].books].map(({ instrumentId, part }) => `${instrumentId} ${part}`)).toEqual(
    ['optiq:0', 'optiq:1'].flatMap((id) => [`${id} MAIN`, `${id} orders`, `${id} bbo`]),
  );
  expect(storage.files.size).toBe(0);
});
