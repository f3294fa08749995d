import { decodeEvent, WRITERS } from '@tickbridge/events';
import { channelConfigs, Simulation } from '@tickbridge/simulator';
import { SimulatedClock } from '../../libs/outbox/src/testing/simulated-clock';
import { HUNG_DECODER_MILLIS } from '../../libs/pipeline/src/stages/publish-stage';
import { ModelPrefix } from '../../libs/publisher/src/testing/model-prefix';
import { ReplicaProcess } from './standby-process';

const DAY = { seed: 1, instruments: 3, rate: 10, durationSeconds: 25, eveningSeconds: 5 };

/** A day through a leader and a standby, early in which the leader's decoder stalls. */
async function dayWith(stallMillis: number) {
  const simulation = new Simulation(DAY, { onDelivery: (delivery) => replicas.forEach((each) => each.hear(delivery)) });
  const clock = new SimulatedClock(1, simulation.now / 1000 - 4000);
  const prefix = new ModelPrefix(clock);
  const channels = channelConfigs(DAY);
  const replicas: ReplicaProcess[] = [];
  const host = { loss: 0, lagMillis: 0, readBackMillis: 20, storage: null, isDeaf: () => false, isCutOff: false };
  while (replicas.length < 2) {
    replicas.push(new ReplicaProcess(clock, prefix, host, { channels, keyOf: () => '' }, { group: 'cash', channels }));
    await clock.advance(2000);
  }
  clock.after(5000, () => replicas[0].stallDecoder(stallMillis));
  while (simulation.next !== Infinity) {
    simulation.run((clock.now() + 200) * 1000);
    await clock.advance(200);
  }
  await clock.advance(3000);
  expect(replicas.flatMap(({ errors }) => errors)).toEqual([]);
  const trades = prefix.records.filter(({ topic, isCommitted }) => isCommitted && topic === WRITERS.trades.number);
  return {
    claims: replicas.map(({ sink }) => sink.stats().claims),
    leads: replicas.map(({ sink }) => sink.isLeader),
    trades: trades.map(({ value }) => decodeEvent('trades', value).tradeId).sort(),
  };
}

let calm: Awaited<ReturnType<typeof dayWith>>;
beforeAll(async () => {
  calm = await dayWith(0);
  expect(calm.trades.length).toBeGreaterThan(10);
});

it('a long decode does not cost the lead, though the standby has packets that the leader lacks', async () => {
  expect(await dayWith(HUNG_DECODER_MILLIS - 1000)).toEqual({ ...calm, claims: [1, 0], leads: [true, false] });
});

it.each([
  ['for good', 3_600_000],
  ['and wakes', HUNG_DECODER_MILLIS + 5000],
])('a decoder that hangs %s loses the lead, and no trade is lost or doubled', async (_, millis) => {
  const { claims, leads, trades } = await dayWith(millis);
  expect([claims, leads[1], trades]).toEqual([[1, 1], true, calm.trades]);
});
