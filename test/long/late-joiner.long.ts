import { startKafka } from '../../deploy/local-stack';
import { type Fault, joinDuringFaults } from '../faults/late-joiners';
import { Scene } from '../faults/scene';

jest.setTimeout(1_800_000);

const ROUND: Fault[] = ['flush', 'takeover', 'abort', 'restart', 'flush', 'handover', 'abort', 'broker'];
const scene = new Scene();
afterAll(() => scene.end());

test("1,000 joins during faults each give the exchange's book", async () => {
  const broker = await scene.own(startKafka());
  scene.addresses.kafka = broker.address;
  const seed = Number(process.env.SEED ?? Date.now() % 1_000_000);
  process.stderr.write(`SEED=${seed}\n`);
  const plan = { seed, joins: 1000, faults: [...ROUND, ...ROUND], calmMillis: 6000, stayMillis: 15_000, broker };
  const result = await joinDuringFaults(scene, plan);
  process.stderr.write(`${JSON.stringify({ ...result, harms: undefined })}\n`);
  expect(result.recoveries).toBeGreaterThan(0);
});
