import { PublishedRanges } from '../../libs/outbox/src/published-ranges';
import { RecordedPackets } from '../../libs/pipeline/src/fill/recorded-packets';
import { runStandbySeed } from '../simulation/standby-world';

const LAST_SEED = 600;

jest.setTimeout(600_000);
afterEach(() => jest.restoreAllMocks());

describe("the simulation of replicas catches a fill's planted bug:", () => {
  it.each([
    [
      'replicas are not told what it has published',
      PublishedRanges.prototype,
      'rememberedBy',
      () => undefined,
      /twice/,
    ],
    ['it clears a doubt whose packets it lacks', RecordedPackets.prototype, 'clears', () => 1, /no event says/],
  ])('%s', async (_, prototype, method, bug, fault) => {
    jest.spyOn(prototype, method).mockImplementation(bug);
    // Every third seed has fills, and every sixth ends with one that leaves no hole.
    let seed = 3;
    while (seed <= LAST_SEED && !fault.test((await runStandbySeed(seed)).faults.join())) seed += 6;
    expect(seed).toBeLessThanOrEqual(LAST_SEED);
  });
});
