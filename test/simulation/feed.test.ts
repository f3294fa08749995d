import { channelConfigs, CHANNELS } from '@tickbridge/simulator';
import { Arbiter } from '../../libs/feed/src/arbiter';
import { Holes } from '../../libs/feed/src/holes';
import { Epoch } from '../../libs/feed/src/epoch';
import { ChannelBooks } from '../../libs/market/src/channel-books';
import { ChannelHealth } from '../../libs/market/src/channel-health';
import { RecoveryQueue } from '../../libs/market/src/engine/recovery-queue';
import { SnapshotChannel } from '../../libs/market/src/engine/snapshot-channel';
import { Listing } from '../../libs/market/src/listing';
import { Market } from '../../libs/market/src/market';
import { StatePublisher } from '../../libs/market/src/state-publisher';
import { Listing } from '../../libs/market/src/listing';
import { MessageQueue } from '../../libs/optiq-mdg/src/channel/message-queue';
import { MdgDraft } from '../../libs/optiq-mdg/src/channel/draft';
import { MdgDecoder } from '../../libs/optiq-mdg/src/channel/decoder';
import { SnapshotPolicy } from '../../libs/optiq-mdg/src/channel/snapshot-policy';
import { TradeCorrector } from '../../libs/optiq-mdg/src/trades/trade-corrector';
import { dayOfSeed } from './feed-day';
import { faultsOfDay, playDay, runFeedSeed } from './feed-world';

const SEEDS_TO_FIND_A_BUG = 40;
const nothing = () => undefined;

/** The first seed that fails with the bug in place. A spy would keep every call, and with it every day, in memory. */
function seedThatCatches(prototype, method, bug, fails) {
  const original = prototype[method];
  expect(original).toBeInstanceOf(Function);
  prototype[method] = bug;
  try {
    for (let seed = 1; seed <= SEEDS_TO_FIND_A_BUG; seed++) if (fails(seed)) return seed;
  } finally {
    prototype[method] = original;
  }
  throw new Error(`none of ${SEEDS_TO_FIND_A_BUG} seeds catches it`);
}

describe('the simulation catches a planted bug:', () => {
  it.each([
    ['a loss goes unnoticed', ChannelBooks.prototype, 'invalidate', nothing],
    ['any snapshot will do', MessageQueue.prototype, 'isReachedBy', () => true],
    ['the queue is forgotten', RecoveryQueue.prototype, 'add', nothing],
    ['a snapshot that is ahead covers nothing', SnapshotPolicy.prototype, 'isCovered', () => false],
    ['a snapshot with a missing packet counts', SnapshotChannel.prototype, 'onGap', nothing],
    ['a new day is taken for repeats', Epoch.prototype, 'isSucceededBy', () => false],
    ['a gap is awaited for ever', Arbiter.prototype, 'advance', nothing],
    ['two channels publish one instrument', Listing.prototype, 'holds', () => true],
    ['two channels publish one trade', Listing.prototype, 'givesTrades', () => true],
    ['a gap is not announced', ChannelHealth.prototype, 'gap', nothing],
  ])('%s', (_, prototype, method, bug) => {
    const seed = seedThatCatches(prototype, method, bug, (seed) => runFeedSeed(seed).faults.length > 0);
    expect(runFeedSeed(seed).faults).toEqual([]);
  });
});

/** A quiet day with just these quirks and faults. */
function dayWith(seed, quirks, faults, more = {}) {
  const options = { seed, instruments: 5, rate: 5, durationSeconds: 10, wholesale: true, quirks, faults, ...more };
  const channels = channelConfigs(options).flatMap((channel) =>
    options.bbo && channel.id === CHANNELS.levels ? [] : [{ ...channel, publish: undefined }],
  );
  return { ...dayOfSeed(seed), options, channels, hasFile: false };
}

const faultsOf = (day) => faultsOfDay(day, playDay(day));

describe('a day made for it brings out a planted bug, and the right check names it:', () => {
  const [restarts, losses] = [{ restartSeconds: 5 }, { lossBoth: 0.02 }];
  const { isReachedBy } = MessageQueue.prototype;
  function byItsTime(snapshot) {
    return snapshot.time > (this.since ?? snapshot.time) || isReachedBy.call(this, snapshot);
  }
  function endAll() {
    for (const listing of this.retransmissions.open) this.endRetransmission(listing);
  }

  // prettier-ignore
  it.each([
    ['a snapshot counts by its time', ['trailing-snapshots'], losses, MessageQueue, 'isReachedBy', byItsTime, /should be/],
    ['no snapshot ever does', [], losses, MessageQueue, 'isReachedBy', () => false, /the book ends STALE/],
    ['a late packet counts on each line', [], { late: 0.2 }, Holes, 'fill', nothing, /was doubled/],
    ['a late packet is dropped', [], { late: 0.2 }, MdgDecoder, 'applyLate', nothing, /is missing/],
    ['an empty snapshot is believed', ['slow-restarts'], restarts, SnapshotPolicy, 'isPastRestart', () => true, /is undefined, should be/],
    ['a pause ends a retransmission', ['paused-books', 'split-messages'], restarts, ChannelBooks, 'advance', endAll, /half-built book was trusted/],
    ['a clear withdraws nothing', ['intraday-clears'], {}, StatePublisher, 'stale', nothing, /stays trusted after the clear/],
    ['statuses are not read from snapshots', ['lossy-restarts', 'suspensions'], restarts, MdgDraft, 'restate', nothing, /the status stays/],
    ['nor are new strategies', ['lossy-restarts', 'options'], restarts, MdgDraft, 'restate', nothing, /is never defined/],
    ['void trades stand', ['void-trades'], restarts, TradeCorrector, 'undo', nothing, /nets to 1, not 0, though all was heard/],
    ['resent trades stay lost', ['lossy-restarts'], restarts, TradeCorrector, 'restore', nothing, /nets to 0, not 1, though all was heard/],
    ['decimals are never learnt', [], {}, Market, 'setScale', nothing, /the decimals are null/],
  ])('%s', (_, quirks, faults, { prototype }, method, bug, fault) => {
    const isCaught = (seed) => faultsOf(dayWith(seed, quirks, faults)).some((text) => fault.test(text));
    const seed = seedThatCatches(prototype, method, bug, isCaught);
    expect(faultsOf(dayWith(seed, quirks, faults))).toEqual([]);
  });
});

describe('the oracle notices when a right day is altered:', () => {
  const [SHARE, FUTURE, EXPIRING] = ['optiq:1000001', 'optiq:4000000001', 'optiq:4000000101'];
  const day = dayWith(3, ['options', 'pence', 'void-trades'], { restartSeconds: 9 }, { rate: 30, bbo: true });
  const played = playDay(day);
  const change = (concerns, values) => (events) =>
    events.map((each) => (concerns(each) ? { ...each, ...values } : each));
  const of = (id) => (event) => event.instrumentId === id;
  const emptyBook = (events) => {
    const quote = played.published.on('bbo').findLast((each) => of(FUTURE)(each) && each.origin === 'FEED');
    return [...events, { ...quote, book: 'MAIN', action: 'IMAGE', levels: [], publishedAt: 0 }];
  };

  it('but not before', () => expect(faultsOfDay(day, played)).toEqual([]));

  it.each([
    ['pence as pounds', 'depth', change(of(SHARE), { priceDecimals: 4 }), /the decimals are 4, should be 6/],
    [
      'a report in pence',
      'trade-reports',
      change(of(SHARE), { priceDecimals: 4 }),
      /the report of NEW \d+ has the price/,
    ],
    ['a report left out', 'trade-reports', (events) => events.slice(1), /the report of NEW \d+ of .* is missing/],
    ['a wrong status', 'status', change(of(SHARE), { state: 'HALTED' }), /the status is HALTED, should be/],
    ['a wrong expiry', 'status', change(of(FUTURE), { scheduledEvent: 'EXPIRY' }), /does not expire today/],
    ['no expiry', 'status', change(of(EXPIRING), { scheduledEvent: null }), /is not told of its expiry/],
    [
      'a false original',
      'trades',
      change(({ correction }) => correction === 'VOID', { originalTradeId: 'x' }),
      /does not undo x/,
    ],
    ['a book from the BBO channel', 'depth', emptyBook, /the BBO channel gave a book/],
    ['no BBO', 'bbo', (events) => events.filter((each) => !of(FUTURE)(each)), /the BBO of .* was never published/],
  ])('%s', (_, topic, alter, fault) => {
    const on = (name) => (name === topic ? alter(played.published.on(name)) : played.published.on(name));
    expect(faultsOfDay(day, { ...played, published: { on } })).toContainEqual(expect.stringMatching(fault));
  });
});
