import { PublishedRanges } from '../../libs/sinks/src/kafka/published-ranges';
import { MdgFeed } from '../../libs/optiq-mdg/src';
import { runStandbySeed } from './standby-world';

const SEEDS_TO_FIND_A_BUG = 20;

afterEach(() => jest.restoreAllMocks());

describe('the simulation of replicas catches a planted bug:', () => {
  it.each([
    ['a successor repeats what the ledger has', PublishedRanges.prototype, 'with', () => new PublishedRanges()],
    ['a standby drops what the ledger lacks', PublishedRanges.prototype, 'covers', () => true],
    ['a successor does not restate the books', MdgFeed.prototype, 'takeOver', () => undefined],
  ])('%s', async (_, prototype, method, bug) => {
    const planted = jest.spyOn(prototype, method).mockImplementation(bug);
    let seed = 1;
    while (seed <= SEEDS_TO_FIND_A_BUG && (await runStandbySeed(seed)).faults.length === 0) seed++;
    expect(seed).toBeLessThanOrEqual(SEEDS_TO_FIND_A_BUG);
    planted.mockRestore();
    expect((await runStandbySeed(seed)).faults).toEqual([]);
  });
});
