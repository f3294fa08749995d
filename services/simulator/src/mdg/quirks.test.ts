import { parseQuirks } from '../options';
import { hear } from '../testing/hear';
import { WireBooks } from '../testing/wire-books';

const day = (quirks, more = {}) => hear({ seed: 2, instruments: 5, rate: 10, eveningSeconds: 1, quirks, ...more });
const restarting = (quirks) => day(quirks, { durationSeconds: 20, faults: { restartSeconds: 6 } });
const named = (name, messages) => messages.filter((each) => each.name === name).map(({ fields }) => fields);
const updates = (messages) => named('MarketUpdate', messages).flatMap(({ Updates }) => Updates);
const orders = (messages) => named('OrderUpdate', messages).flatMap(({ Orders }) => Orders);
const states = (messages) => named('MarketStatusChange', messages).flatMap(({ MarketStates }) => MarketStates);
const types = (messages) => new Set(updates(messages).map(({ updateType }) => updateType));

test('a list of quirks is read, and a wrong name refused', () => {
  expect(parseQuirks('pegs, pence')).toEqual(['pegs', 'pence']);
  expect(parseQuirks('all')).not.toContain('slow-snapshots');
  expect(() => parseQuirks('peg')).toThrow(/"peg" is no quirk; there are: all, trailing-snapshots/);
  expect(() => day(['pegs'], { protocol: 'utp' })).toThrow(/are MDG's/);
});

test('a trailing snapshot lacks messages that were sent before it, and a slow one takes over 60 s', () => {
  const { truth } = day(['trailing-snapshots', 'slow-snapshots'], { eveningSeconds: 70 });
  const parts = truth.filter(({ channel, snapshot }) => channel === 20089 && snapshot?.lastMdsn);
  const [first, last] = [parts[0], parts.find(({ snapshot }) => snapshot.last)];
  const before = truth.findLast(
    ({ channel, sentAt, records }) => channel === 10089 && sentAt < first.sentAt && records[0],
  );
  expect(first.snapshot.lastMdsn).toBeLessThan(before.mdg.firstMdsn);
  expect(last.sentAt - first.sentAt).toBeGreaterThan(60e6);
});

test('the BBO channel has no depth, and its snapshots may have no BBO', () => {
  const [usual, warrants] = [[], ['no-bbo-snapshots']].map((quirks) => day(quirks, { bbo: true }));
  expect([1, 3].map((type) => types(usual.messages(10095)).has(type))).toEqual([true, false]);
  expect([usual, warrants].map(({ messages }) => types(messages(20095)).has(1))).toEqual([true, false]);
});

test('the slow speed has the same numbers; conflated, it says less and ends with the same books', () => {
  const [plain, conflated] = [[], ['conflation']].map((quirks) => day(quirks, { slow: true, rate: 150 }));
  expect(plain.messages(10094)).toEqual(plain.messages(10090));
  expect(plain.packets(20094)).toEqual([]);
  const [full, slow] = [10090, 10094].map((id) => conflated.messages(id));
  expect(updates(slow).length).toBeLessThan(updates(full).length);
  const booksOf = (messages) => {
    const books = new WireBooks();
    // A conflated channel may update a level that it never announced, which only a rebroadcast may otherwise do.
    for (const { name, fields } of messages) books.apply({ name, fields: { ...fields, rebroadcastIndicator: 1 } });
    return books.lines();
  };
  expect(booksOf(slow)).toEqual(booksOf(full));
});

test('a retransmission may pause for seconds, and clear each side apart', () => {
  const { truth, messages } = day(['paused-books', 'clears-by-side', 'split-messages'], { instruments: 30 });
  const halfBuilt = truth.filter(({ records }) => records.some((each) => each.halfBuilt));
  expect(halfBuilt.at(-1).sentAt - halfBuilt[0].sentAt).toBeGreaterThan(1e6);
  const clears = orders(messages(10089)).filter(({ actionType }) => actionType === 3);
  expect(new Set(clears.map(({ orderSide }) => orderSide))).toEqual(new Set([1, 2]));
});

test('an intraday clear may have no end', () => {
  const messages = day(['intraday-clears'], { durationSeconds: 10 }).messages(10089);
  const clears = orders(messages).filter(({ actionType }) => actionType === 3);
  const ends = named('TechnicalNotification', messages);
  expect(ends.length).toBeGreaterThan(3);
  expect(clears.length).toBeGreaterThan(ends.length);
});

test('a failing publisher loses its last packets, and leaves no gap', () => {
  const { truth, packets } = restarting(['lossy-restarts']);
  expect(truth.filter(({ channel, arrival }) => channel === 10089 && arrival === null)).not.toEqual([]);
  expect(packets(10089).filter(({ psn }, at, all) => psn !== 1 && psn !== all[at - 1].psn + 1)).toEqual([]);
});

test('after a slow restart the first snapshots are empty, and after a bare one no book is sent again', () => {
  const snapshots = restarting(['slow-restarts'])
    .packets(20089)
    .filter(({ restarts }) => restarts > 0);
  const names = snapshots.map(({ messages }) => messages.map(({ name }) => name).join());
  expect(names).toEqual(expect.arrayContaining(['StartOfDay', 'StartOfSnapshot,EndOfSnapshot']));
  const bare = restarting(['bare-restarts']).truth.filter(({ channel, mdg }) => channel === 10089 && mdg.bare);
  expect(new Set(bare.flatMap(({ records }) => records.map(({ retransmission }) => retransmission)))).toEqual(
    new Set([false]),
  );
});

test('options follow their contract, one is given notice and expires, and new strategies come in snapshots', () => {
  const { messages } = day(['options'], { durationSeconds: 10 });
  const said = states(messages(10090));
  expect(said.filter(({ scheduledEvent }) => scheduledEvent === 5)).toMatchObject([{ symbolIndex: 2_000_001 }]);
  expect(said.filter(({ symbolIndex }) => symbolIndex === 4_000_000_101)).toMatchObject([{ instrumentState: 16 }]);
  const listed = said.filter(({ instrumentState }) => instrumentState === null).map(({ symbolIndex }) => symbolIndex);
  expect(listed).not.toEqual([]);
  const repeated = named('StrategyStandingData', messages(20091)).map(({ symbolIndex }) => symbolIndex);
  expect(repeated).toEqual(expect.arrayContaining(listed));
});

test('fills share an execution id, pence are reported in pounds, and pegs have no price', () => {
  const { messages } = day(['shared-ids', 'pence', 'pegs', 'long-orders'], { rate: 40 });
  const reports = named('FullTradeInformation', messages(10091));
  const count = (field) => new Set(reports.map((each) => each[field])).size;
  expect(count('mifidExecutionID')).toBeLessThan(count('tradeUniqueIdentifier'));
  const trade = updates(messages(10089)).find((each) => each.symbolIndex === 1_000_001 && each.updateType === 24);
  const report = reports.find(({ symbolIndex }) => symbolIndex === 1_000_001);
  expect([Number(report.mifidPrice), report.mifidCurrency]).toEqual([Number(trade.price) / 1e6, 'GBP']);
  const pegs = orders(messages(10089)).filter(({ orderType }) => orderType === 5);
  expect(new Set(pegs.map(({ orderPx }) => orderPx))).toEqual(new Set([null]));
  expect(named('LongOrderUpdate', messages(10089))).toHaveLength(named('OrderUpdate', messages(10089)).length);
});

test('line B may stamp its own send time on the same packet', () => {
  const { packets } = day(['line-times'], { faults: { lagMillis: 2 } });
  const [a, b] = [0, 1].map((line) => packets(10089, line).at(-1));
  expect([b.sendTime - a.sendTime, b.messages]).toEqual([2_007_001n, a.messages]);
});
