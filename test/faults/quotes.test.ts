import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { getQuote } from '@tickbridge/client';
import { channelConfigs, instrumentIdOf, Simulation, writeCapture } from '@tickbridge/simulator';
import { Redis } from 'ioredis';
import { runCli } from '../support/cli';
import { scratchDirectories } from '../support/scratch';
import { until } from '../support/wait';
import { LiveExchange } from './live-exchange';
import { PARTITIONS, PATIENCE_MILLIS, Scene } from './scene';
import { figuresOf, TrueQuotes } from './true-quotes';

jest.setTimeout(600_000);

const scratch = scratchDirectories();
let scene: Scene;
beforeEach(() => void (scene = new Scene()));
afterEach(() => scene.end());

const idsOf = ({ listings }: Simulation) => listings.map(({ instrument }) => instrumentIdOf(instrument));

async function faultsOfClosed(simulation: Simulation, truth: TrueQuotes) {
  const faults = idsOf(simulation).map(async (id) => truth.faultsOfClosed(await getQuote(scene.client, id), id));
  return (await Promise.all(faults)).flat();
}

test('a replay of two days with a late start, losses and cancellations leaves the true quotes of the second', async () => {
  const faults = { lateStartSeconds: 6, lossBoth: 0.002, late: 0.002, restartSeconds: 11 };
  const simulation = new Simulation({ seed: 17, instruments: 40, rate: 600, days: 2, durationSeconds: 15, faults });
  const truth = new TrueQuotes(simulation);
  const [capture, config] = ['days.pcap', 'config.yaml'].map((name) => join(scratch(), name));
  await writeCapture(simulation, channelConfigs(), capture);
  const { client } = scene;
  writeFileSync(
    config,
    JSON.stringify({ ...client, prefix: 'md', kafka: { ...client.kafka, partitions: PARTITIONS } }),
  );
  expect(await runCli(['replay', capture, '--config', config, '--prefix', scene.prefix])).toMatchObject({ code: 0 });
  expect(truth.cancellations).toBeGreaterThan(3);
  expect(await faultsOfClosed(simulation, truth)).toEqual([]);
  const quotes = await Promise.all(idsOf(simulation).map((id) => getQuote(client, id)));
  expect(quotes.filter(({ lastTime }) => lastTime !== null).length).toBeGreaterThan(20);
});

test('live quotes are right after a late start, after a takeover with an empty Redis, and at the close', async () => {
  const [first, second] = [await LiveExchange.freeChannels(), await LiveExchange.freeChannels()];
  const exchange = await scene.own(LiveExchange.start([first, second], { instruments: 12, rate: 150 }));
  const { simulation } = exchange;
  const truth = new TrueQuotes(simulation);
  const wrong: string[] = [];
  /** Waits until every quote is LIVE and whole. Each on the way must have figures that its book has had. */
  const allLive = (what: string) =>
    until(
      async () => {
        const quotes = await Promise.all(idsOf(simulation).map((id) => getQuote(scene.client, id)));
        for (const quote of quotes) if (quote && !truth.hasHad(quote)) wrong.push(figuresOf(quote));
        for (const quote of quotes) {
          const { open, referencePrice } = truth.of(quote.instrumentId);
          expect(quote).toMatchObject({ state: 'LIVE', phase: expect.any(String), open, referencePrice });
        }
        return true;
      },
      what,
      PATIENCE_MILLIS,
    );
  await until(() => exchange.open && idsOf(simulation).some((id) => truth.of(id).open), 'trading', PATIENCE_MILLIS);
  const standingData = [join(scratch(), 'standing-data.xml')];
  writeFileSync(standingData[0], simulation.standingDataXml());
  const leader = await scene.start(first, { standingData });
  await allLive('the quotes of a late start');

  const standby = await scene.start(second, { standingData });
  await until(async () => (await standby.get('/readyz?inStep')).ok, 'the standby', PATIENCE_MILLIS);
  await leader.stop();
  const redis = new Redis(scene.addresses.redis);
  await redis.del(await redis.keys(`${scene.prefix}:*`)).finally(() => redis.disconnect());
  await allLive("the new leader's quotes");

  await exchange.stop();
  const isRight = async () => !expect(await faultsOfClosed(simulation, truth)).toEqual([]);
  await until(isRight, 'the closing quotes');
  expect(wrong).toEqual([]);
});
