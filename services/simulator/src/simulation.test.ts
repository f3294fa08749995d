import { createHash } from 'node:crypto';
import { parseFaults } from './network/fault-spec';
import type { SimulationOptions } from './options';
import { Simulation } from './simulation';
import type { TruthPacket } from './truth/truth';

function digests(options: SimulationOptions, slice = Infinity) {
  const [wire, market] = [createHash('sha256'), createHash('sha256')];
  const simulation = new Simulation(
    { durationSeconds: 5, wholesale: true, ...options },
    {
      onDelivery: ({ time, line, bytes }) => wire.update(`${time} ${line}`).update(bytes),
      onMarketEvent: (event) => {
        if (event.kind === 'book') market.update(event.trades.map((t) => `${t.quantity}@${t.price}`).join());
      },
    },
  );
  while (simulation.next < Infinity) simulation.run(simulation.next + slice);
  return { wire: wire.digest('hex'), market: market.digest('hex') };
}

const faults = parseFaults('harsh,restart=3');

test('a seed gives the same bytes however the run is sliced, and another seed others', () => {
  expect(digests({ seed: 7, faults }, 1234)).toEqual(digests({ seed: 7, faults }));
  expect(digests({ seed: 8, faults }).market).not.toBe(digests({ seed: 7, faults }).market);
});

test('faults and further channels change the wire, never the market', () => {
  const [plain, faulty] = [digests({}), digests({ faults, mirror: true, retail: true })];
  expect(faulty.market).toBe(plain.market);
  expect(faulty.wire).not.toBe(plain.wire);
});

test.each([0.2, 2, 7])('a stop after %d s of an endless run closes every book, and all ends', (seconds) => {
  const sent: TruthPacket[] = [];
  let lastTemplate = 0;
  const simulation = new Simulation(
    { durationSeconds: Infinity, faults: { restartSeconds: 3 } },
    {
      onTruth: (packet) => sent.push(packet),
      onDelivery: ({ channel, bytes }) => channel === 10089 && (lastTemplate = bytes.readUInt16LE(20)),
    },
  );
  const stopAt = simulation.now + seconds * 1e6;
  simulation.run(stopAt);
  simulation.stop();
  simulation.run();
  expect(lastTemplate).toBe(1102);
  expect(new Set(simulation.listings.map(({ phase }) => phase))).toEqual(new Set(['CLOSED']));
  expect(sent.filter(({ sentAt }) => sentAt > stopAt + 100_000)).toEqual([]);
});

test.each([
  [{ instruments: 0 }, 'instruments must be a whole number from 1 to 20000, not 0'],
  [{ seed: 1.5 }, 'seed must be a whole number'],
  [{ rate: NaN }, 'rate must be a number from 0 to 1000000, not NaN'],
  [{ days: 2, durationSeconds: Infinity }, 'days needs a duration'],
  [{ faults: { lossBoth: 2 } }, 'fault loss-both must be a number from 0 to 1, not 2'],
  [{ startMillis: 0 }, 'start must be a time'],
])('%j is refused', (options, message) => {
  expect(() => new Simulation(options)).toThrow(message);
});
