import { Arbiter } from '../../libs/feed/src/arbiter';
import { Holes } from '../../libs/feed/src/holes';
import { PacketQueue } from '../../libs/feed/src/packet-queue';
import { Run } from '../../libs/feed/src/run';
import { ChannelBooks } from '../../libs/market/src/channel-books';
import { ChannelHealth } from '../../libs/market/src/channel-health';
import { Listing } from '../../libs/market/src/listing';
import { Backlog } from '../../libs/optiq-mdg/src/channel/backlog';
import { LatePackets } from '../../libs/optiq-mdg/src/channel/late-packets';
import { Recoverer } from '../../libs/optiq-mdg/src/channel/recoverer';
import { SnapshotChannel } from '../../libs/optiq-mdg/src/channel/snapshot-channel';
import { runFeedSeed } from './feed-world';

const SEEDS_TO_FIND_A_BUG = 150;
const nothing = () => undefined;

afterEach(() => jest.restoreAllMocks());

describe('the simulation catches a planted bug:', () => {
  it.each([
    ['a loss goes unnoticed', ChannelBooks.prototype, 'invalidate', nothing],
    ['any snapshot will do', Backlog.prototype, 'isReachedBy', () => true],
    ['the queue is forgotten', PacketQueue.prototype, 'push', nothing],
    ['a snapshot that is ahead covers nothing', Recoverer.prototype, 'isCovered', () => false],
    ['a snapshot with a missing packet counts', SnapshotChannel.prototype, 'onGap', nothing],
    ['a late packet counts on each line', Holes.prototype, 'fill', nothing],
    ['a late packet is dropped', LatePackets.prototype, 'apply', nothing],
    ['a new day is taken for repeats', Run.prototype, 'isSucceededBy', () => false],
    ['a gap is awaited for ever', Arbiter.prototype, 'advance', nothing],
    ['two channels publish one instrument', Listing.prototype, 'holds', () => true],
    ['a gap is not announced', ChannelHealth.prototype, 'gap', nothing],
  ])('%s', (_, prototype, method, bug) => {
    const planted = jest.spyOn(prototype, method).mockImplementation(bug);
    let seed = 1;
    while (seed <= SEEDS_TO_FIND_A_BUG && runFeedSeed(seed).faults.length === 0) seed++;
    expect(seed).toBeLessThanOrEqual(SEEDS_TO_FIND_A_BUG);
    planted.mockRestore();
    expect(runFeedSeed(seed).faults).toEqual([]);
  });
});
