/** Each test makes the handler itself misread a sound day, in one way. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Market } from '@tickbridge/market';
import { offsets, Packet } from '@tickbridge/optiq-mdg';
import { verify } from '@tickbridge/verify';
import { BookMessages } from '../../libs/optiq-mdg/src/channel/book-messages';
import { ChannelContext } from '../../libs/optiq-mdg/src/channel/channel-context';
import { SnapshotPolicy } from '../../libs/optiq-mdg/src/channel/snapshot-policy';
import { Summaries } from '../../libs/optiq-mdg/src/channel/summaries';
import { UPDATE_ROLES } from '../../libs/optiq-mdg/src/channel/update-roles';
import { STATISTICS } from '../../libs/optiq-mdg/src/mapping/codes/price-codes';
import { STATES } from '../../libs/optiq-mdg/src/mapping/codes/status-codes';
import { StatusMapper } from '../../libs/optiq-mdg/src/mapping/status-mapper';
import { TickTables } from '../../libs/optiq-mdg/src/mapping/instruments/tick-tables';
import { RECORD_SHAPES } from '../../libs/optiq-mdg/src/standing-data/record-shapes';
import { OrderMessages } from '../../libs/utp-md/src/books/order-messages';
import { CHECKS } from '../../services/verify/src/evidence';
import { scratchDirectories } from '../support/scratch';
import { simulatedCapture } from './simulated-capture';

const scratch = scratchDirectories();
const days = {};
beforeAll(async () => {
  const flags = '--duration 20 --rate 40 --instruments 7 --mirror --quirks pegs,pence';
  const ticks = join(scratch(), 'ticks.csv');
  writeFileSync(ticks, 'TickSizeIndexID,FromPrice,TickSize\n1,0,0.01\n');
  days.whole = await simulatedCapture(scratch(), flags);
  days.whole.standingData.push(ticks);
  days.late = await simulatedCapture(scratch(), `${flags} --faults late-start=8`);
});
afterEach(() => jest.restoreAllMocks());

const reportOf = async (day = 'whole', more = {}) => (await verify({ ...days[day], ...more })).report;
const differing = ({ checks }) => checks.filter(({ differences }) => differences > 0).map(({ check }) => check);
const contradicted = ({ readings }) =>
  readings.flatMap(({ verdict, name }) => (verdict === 'contradicted' ? name : []));

function around(owner, method, wrong) {
  const right = owner[method];
  jest.spyOn(owner, method).mockImplementation(function (...args) {
    return wrong.call(this, (...given) => right.apply(this, given), ...args);
  });
}
const readAs = (table, code, other) => jest.replaceProperty(table, String(code), other);
function swap(table, a, b) {
  const [first, second] = [table[a], table[b]];
  readAs(table, a, second);
  readAs(table, b, first);
}
const roles = (changes) => {
  const right = [...UPDATE_ROLES];
  for (const [code, other] of Object.entries(changes)) readAs(UPDATE_ROLES, code, right[other]);
};
const UNREAD = 200;

const PLANTED = [
  {
    check: 'packets',
    wrong: 'refusing a fifth of the packets',
    plant: () =>
      around(Packet.prototype, 'open', function (open) {
        return open() ?? (this.sequence % 5 === 0 ? 'its frames do not add up' : null);
      }),
  },
  {
    check: 'changes',
    wrong: 'deleting an order by its own priority',
    plant: () => readAs(offsets.OrderUpdateOrders, 'previousPriority', offsets.OrderUpdateOrders.orderPriority),
  },
  { check: 'snapshots', wrong: "ignoring a bid level's updates", plant: () => roles({ 5: UNREAD }) },
  {
    check: 'snapshots',
    wrong: 'taking no snapshot for its own',
    plant: () => jest.spyOn(SnapshotPolicy.prototype, 'fits').mockReturnValue(false),
  },
  {
    check: 'statuses',
    wrong: 'ignoring the opening in real time',
    reading: 'order of statuses',
    plant: () =>
      around(StatusMapper.prototype, 'accept', (accept, symbol, emm, time, context, said) => {
        if (context.source !== 'realtime' || said.state !== 'CONTINUOUS') accept(symbol, emm, time, context, said);
      }),
  },
  { check: 'bbo', wrong: "swapping the BBO's sides", unseenBy: 'snapshots', plant: () => roles({ 1: 2, 2: 1 }) },
  {
    check: 'channels',
    wrong: 'putting pegs on the level of market orders',
    reading: 'pegs',
    plant: () =>
      around(BookMessages.prototype, 'readOrder', function (readOrder, ...args) {
        const isOrder = readOrder(...args);
        this.order.pegged = false;
        return isOrder;
      }),
  },
  {
    check: 'ticks',
    wrong: 'scaling a table by a decimal too many',
    reading: 'tick tables',
    plant: () =>
      around(TickTables.prototype, 'ticks', (ticks, market, id, decimals) => ticks(market, id, decimals + 1)),
  },
  { check: 'reports', wrong: 'taking a summary for a trade', reading: 'reports', plant: () => roles({ 90: 24 }) },
  { check: 'reports', wrong: 'missing trades, after a late start', day: 'late', plant: () => roles({ 24: UNREAD }) },
  {
    check: 'decimals',
    wrong: 'leaving pence as pence',
    reading: 'currency coefficient',
    plant: () =>
      around(Market.prototype, 'setScale', (setScale, instrument, scale) =>
        setScale(instrument, {
          ...scale,
          priceDecimals: scale.priceDecimals - (instrument.id === 'optiq:1000001' ? 2 : 0),
        }),
      ),
  },
  {
    check: 'aggressors',
    wrong: "taking a summary's side for the aggressor's",
    reading: 'aggressors',
    plant: () => roles({ 90: 97, 97: 90 }),
  },
  {
    check: 'summaries',
    wrong: 'using a summary for one trade only',
    reading: 'execution summaries',
    plant: () =>
      around(Summaries.prototype, 'use', function (use, ...args) {
        const aggressor = use(...args);
        this.clear();
        return aggressor;
      }),
  },
  { check: 'statistics', wrong: 'swapping two totals', plant: () => swap(STATISTICS, 16, 22) },
  { check: 'statistics', wrong: 'the same after a late start', day: 'late', plant: () => swap(STATISTICS, 16, 22) },
  {
    check: 'phases',
    wrong: 'taking continuous trading for a call',
    reading: "a contract's status",
    unseenBy: 'statuses',
    plant: () => readAs(STATES, 5, 'CALL'),
  },
  {
    check: 'timetables',
    wrong: 'reading local times as UTC',
    reading: 'timetables',
    plant: () =>
      around(ChannelContext.prototype, 'publish', (publish, topic, subject, emm, body, time) => {
        const phases = body.phases?.map((phase) => ({ ...phase, startTime: phase.startTime + 3_600_000_000_000n }));
        return publish(topic, subject, emm, phases ? { ...body, phases } : body, time);
      }),
  },
  {
    check: 'files',
    wrong: "not knowing an element's name",
    reading: 'standing-data files',
    unknown: 'XML element PriceDecimals',
    plant: () =>
      around(RECORD_SHAPES.get('standingdataunitary').meanings, 'get', (get, name) =>
        name === 'pricedecimals' ? undefined : get(name),
      ),
  },
];

it('exercises every check on a sound day, and finds nothing', async () => {
  const report = await reportOf();
  expect(report.checks.filter(({ compared }) => compared === 0)).toEqual([]);
  expect([differing(report), differing(await reportOf('late')), report.unknown]).toEqual([[], [], []]);
  const confirmed = report.readings.flatMap(({ verdict, name }) => (verdict === 'confirmed' ? name : []));
  expect(confirmed).toEqual(expect.arrayContaining(PLANTED.flatMap(({ reading }) => reading ?? [])));
  for (const absent of ['restarts', 'implied volume', 'departures']) expect(confirmed).not.toContain(absent);
});

it('has a wrong reading for every check', () => {
  expect(new Set(PLANTED.map(({ check }) => check))).toEqual(new Set(Object.keys(CHECKS)));
});

it.each(PLANTED)('$check finds $wrong', async ({ check, plant, day, reading, unseenBy, unknown }) => {
  plant();
  const report = await reportOf(day);
  expect(differing(report)).toContain(check);
  if (reading) expect(contradicted(report)).toContain(reading);
  if (unseenBy) expect(differing(report)).not.toContain(unseenBy);
  if (unknown) expect(report.unknown.map(({ name }) => name)).toEqual([unknown]);
});

it('holds the values that differ only when asked', async () => {
  roles({ 1: 2, 2: 1, 5: UNREAD, 90: 24 });
  const [plain, priced] = [await reportOf(), await reportOf('whole', { prices: true })];
  const examples = ({ checks }) => checks.flatMap((check) => check.examples);
  expect(examples(priced).filter(({ values }) => /\d+@\d+/.test(values)).length).toBeGreaterThan(20);
  expect(examples(plain)).toEqual(examples(priced).map((example) => ({ ...example, values: undefined })));
  for (const { what } of examples(plain)) expect(what.replace(/channel \d+/, '')).not.toMatch(/\d/);
});

it("finds a misreading of UTP's totals, and keeps their quantities out of the report", async () => {
  days.utp = await simulatedCapture(scratch(), '--protocol utp --duration 5 --rate 40');
  around(OrderMessages.prototype, 'compareTotal', (compare, listing, order, total, partial) =>
    compare(listing, order, total + 7_000_000, partial),
  );
  const report = await reportOf('utp');
  expect(contradicted(report)).toContain('AggregatedVolume');
  expect(JSON.stringify(report)).not.toMatch(/at \d/);
  expect(JSON.stringify(await reportOf('utp', { prices: true }))).toMatch(/"values":"700\d{4}; \d+"/);
});
