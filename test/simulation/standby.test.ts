import { CHANNELS } from '@tickbridge/simulator';
import { DepthBook } from '../../libs/book/src';
import { MdgFeed } from '../../libs/optiq-mdg/src';
import { PublishedRanges } from '../../libs/outbox/src/published-ranges';
import { CheckedLog } from '../../libs/publisher/src/log/checked-log';
import { LostCommits } from '../../libs/publisher/src/ledger/lost-commits';
import { ModelPrefix } from '../../libs/publisher/src/testing/model-prefix';
import { LatestState } from '../../libs/redis/src/fold/latest-state';
import { ChunkMaker } from '../../libs/redis/src/writer/chunks';
import { runStandbySeed } from './standby-world';

const SEEDS_TO_FIND_A_BUG = 60;

jest.setTimeout(600_000);

afterEach(() => jest.restoreAllMocks());

describe('the simulation of replicas catches a planted bug:', () => {
  it.each([
    ['a successor repeats what the ledger has', PublishedRanges.prototype, 'with', () => new PublishedRanges(), 1],
    ['a standby drops what the ledger lacks', PublishedRanges.prototype, 'covers', () => true, 1],
    ['a successor does not restate the books', MdgFeed.prototype, 'takeOver', () => undefined, 1],
    // Few days have a skipped marker just before a takeover, so this search starts near one.
    ['what a broker left open is not looked for', CheckedLog.prototype, 'finishLast', async () => undefined, 64],
    ['a ledger that goes back is not told of', LostCommits.prototype, 'report', () => ({ batches: [] }), 1],
  ])('%s', async (_, prototype, method, bug, first) => {
    const planted = jest.spyOn(prototype, method).mockImplementation(bug);
    let seed = first;
    while (seed < first + SEEDS_TO_FIND_A_BUG && (await runStandbySeed(seed)).faults.length === 0) seed++;
    expect(seed).toBeLessThan(first + SEEDS_TO_FIND_A_BUG);
    planted.mockRestore();
    expect((await runStandbySeed(seed)).faults).toEqual([]);
  });
});

describe("the simulation of replicas catches a planted bug in Redis's writer:", () => {
  const { begin } = DepthBook.prototype;
  const { ofChanges } = ChunkMaker.prototype;
  function ignoringStale(action, scale) {
    return action !== 'STALE' && begin.call(this, action, scale);
  }
  function afterAlive(now, isDue, mayBeOld) {
    return isDue(CHANNELS.orders) ? [] : ofChanges.call(this, now, isDue, mayBeOld);
  }

  it.each([
    ['a STALE book stays LIVE', DepthBook.prototype, 'begin', ignoringStale, 1, /Kafka has it STALE/],
    ['`alive` comes before the books', ChunkMaker.prototype, 'ofChanges', afterAlive, 1, /is vouched for/],
    [
      'what Redis has lost is not written again',
      LatestState.prototype,
      'touchAll',
      () => undefined,
      1,
      /a day ends with/,
    ],
  ])('%s', async (_, prototype, method, bug, first, fault) => {
    jest.spyOn(prototype, method).mockImplementation(bug);
    let seed = first;
    while (seed < first + SEEDS_TO_FIND_A_BUG && !fault.test((await runStandbySeed(seed)).faults.join())) seed++;
    expect(seed).toBeLessThan(first + SEEDS_TO_FIND_A_BUG);
  });
});

it.each([
  ['a wholesale trade that a broker has lost is sent again', 95],
  ['a successor that has heard only empty books closes them as empty', 113],
  ['a group that was replaced wakes up with old books for Redis', 100],
  ['a replica goes deaf while a book is crossed', 193],
])('a seeded day on which %s', async (_, seed) => {
  expect((await runStandbySeed(seed)).faults).toEqual([]);
});

describe("the simulation of replicas catches the first release's lack of claims, at", () => {
  const { startSink } = ModelPrefix.prototype;

  it.each([
    ['a forgotten group', 1, /was doubled/],
    ['two lists in a group', 2, /nobody says that channel \d+ is left out/],
    ['a move', 3, /was doubled/],
    ['a replay', 4, /was invented/],
  ])('%s', async (_, first, fault) => {
    jest.spyOn(ModelPrefix.prototype, 'startSink').mockImplementation(function (options, client) {
      return startSink.call(this, options, { ...client, isRelease: true });
    });
    // The operator does one of five things, by the seed.
    let seed = first;
    while (seed <= 5 * SEEDS_TO_FIND_A_BUG && !fault.test((await runStandbySeed(seed)).faults.join())) seed += 5;
    expect(seed).toBeLessThanOrEqual(5 * SEEDS_TO_FIND_A_BUG);
  });
});
