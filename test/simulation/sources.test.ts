import { Sources } from '../../libs/publisher/src/sources/sources';
import { runStandbySeed } from './standby-world';

jest.setTimeout(600_000);

it.each([
  ['two channels of a group', 5],
  ['two groups', 10],
])('the simulation of replicas catches trades that %s both publish', async (_, seed) => {
  jest.spyOn(Sources.prototype, 'arbitrate').mockImplementation(async (load) => load);
  expect((await runStandbySeed(seed)).faults.join()).toMatch(/was doubled/);
});
