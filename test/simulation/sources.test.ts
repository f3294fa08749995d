import { LeftTrades } from '../../libs/publisher/src/sources/left-trades';
import { Sources } from '../../libs/publisher/src/sources/sources';
import { runStandbySeed } from './standby-world';

jest.setTimeout(600_000);

afterEach(() => jest.restoreAllMocks());

it.each([
  ['two channels of a group', 5],
  ['two groups', 10],
])('the simulation of replicas catches trades that %s both publish', async (_, seed) => {
  jest.spyOn(Sources.prototype, 'arbitrate').mockImplementation(async (load) => load);
  expect((await runStandbySeed(seed)).faults.join()).toMatch(/was doubled/);
});

it('the simulation of replicas catches a channel that replaces another without the trades that it left out', async () => {
  const planted = jest.spyOn(LeftTrades.prototype, 'keep').mockImplementation(() => undefined);
  let seed = 130;
  while (seed < 400 && !/which was replaced/.test((await runStandbySeed(seed)).faults.join())) seed += 10;
  expect(seed).toBeLessThan(400);
  planted.mockRestore();
  expect((await runStandbySeed(seed)).faults).toEqual([]);
});
