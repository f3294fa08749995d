import { type Arrival, Bench, TODAY } from './testing/bench';

const [CALL, UNCROSSING, CONTINUOUS, SUSPENDED] = [3, 4, 5, 8];
const CONTRACT = 100;
const OTHER_CHANNEL = { channel: 10_002 };
const SNAPSHOT = { source: 'snapshot' } as const;

let bench: Bench;

function said(): string[] {
  return bench
    .take('status')
    .map((event) => `${event.instrumentId.slice(6)} ${event.state}${event.inheritedFrom === null ? '' : '*'}`);
}

function status(
  symbolIndex: number,
  bookState: number | null,
  time: number,
  more: object = {},
  arrival: Arrival = {},
  eMM = 1,
): string[] {
  bench.send(
    'MarketStatusChange',
    { eMM, MarketStates: [{ symbolIndex, bookState, eventTime: BigInt(time), ...more }] },
    arrival,
  );
  return said();
}

function outright(symbolIndex: number, more: object = {}): void {
  bench.send('OutrightStandingData', {
    symbolIndex,
    contractSymbolIndex: CONTRACT,
    OutrightRep: [{ eMM: 1 }],
    ...more,
  });
}

beforeEach(() => {
  bench = new Bench();
  outright(101, { OutrightRep: [{ eMM: 1 }, { eMM: 4 }], maturityDate: '20260604' });
  bench.send('StrategyStandingData', { symbolIndex: 102, contractSymbolIndex: CONTRACT, eMM: 1 });
});

test('a status has names and raw codes', () => {
  const entry = {
    bookState: 9,
    statusReason: 4,
    phaseQualifier: 0b1_0100_1001,
    orderEntryQualifier: 3,
    scheduledEvent: 1,
    tradingPeriod: 77,
  };
  bench.send('MarketStatusChange', {
    eMM: 1,
    MarketStates: [{ symbolIndex: 1, eventTime: 5n, scheduledEventTime: 1_780_560_000_000_000_009n, ...entry }],
  });
  expect(bench.events('status')).toMatchObject([
    {
      eventTime: 5n,
      state: 'RESERVED',
      stateCode: 9,
      reason: 'COLLAR_BREACH',
      qualifiers: ['RANDOM_UNCROSSING', 'STRESSED_MARKET', 'OTHER'],
      orderEntry: 'CANCEL_ONLY',
      scheduledEvent: 'REOPENING',
      scheduledEventTime: 1_780_560_000_000_000_009n,
      period: 'OTHER',
      periodCode: 77,
    },
  ]);
});

test("a contract's status goes to its instruments in that mechanism", () => {
  expect(status(CONTRACT, CALL, 1)).toEqual(['100 CALL', '101 CALL*', '102 CALL*']);
  expect(status(CONTRACT, CONTINUOUS, 1, {}, {}, 4)).toEqual(['100 CONTINUOUS', '101 CONTINUOUS*']);
});

test('an instrument departs with its own status, and returns when it is scheduled again', () => {
  status(CONTRACT, CALL, 1);
  expect(status(101, SUSPENDED, 2, { instrumentState: 6 })).toEqual(['101 SUSPENDED']);
  expect(status(CONTRACT, CONTINUOUS, 3)).toEqual(['100 CONTINUOUS', '102 CONTINUOUS*']);
  expect(status(101, null, 4, { instrumentState: 1 })).toEqual(['101 CONTINUOUS']);
  expect(status(CONTRACT, CALL, 5)).toEqual(['100 CALL', '101 CALL*', '102 CALL*']);
});

test('an announcement keeps the state, and departs from nothing', () => {
  status(1, SUSPENDED, 1);
  expect(status(1, null, 2, { changeType: 1, scheduledEvent: 1 })).toEqual(['1 SUSPENDED']);
  status(CONTRACT, CALL, 1);
  expect(status(101, null, 2, { changeType: 1, scheduledEvent: 5 })).toEqual(['101 CALL']);
  expect(status(CONTRACT, CONTINUOUS, 3)).toContain('101 CONTINUOUS*');
});

test('an instrument created later gets the status once, unless it already has its own', () => {
  status(CONTRACT, CONTINUOUS, 1);
  status(104, SUSPENDED, 2, { instrumentState: 5 });
  for (const symbolIndex of [103, 103, 104]) outright(symbolIndex);
  expect(said()).toEqual(['103 CONTINUOUS*']);
});

test("a snapshot's old return to the contract does not hide the contract's later status, in either order", () => {
  status(CONTRACT, CONTINUOUS, 9, {}, SNAPSHOT);
  expect(status(101, CALL, 2, { instrumentState: 1 }, SNAPSHOT)).toEqual([]);
  status(102, SUSPENDED, 3, { instrumentState: 6 }, SNAPSHOT);
  expect(status(102, CALL, 4, { instrumentState: 1 }, SNAPSHOT)).toEqual(['102 CONTINUOUS*']);

  status(101, CALL, 2, { instrumentState: 1 }, SNAPSHOT, 4);
  expect(status(CONTRACT, CONTINUOUS, 9, {}, SNAPSHOT, 4)).toEqual(['100 CONTINUOUS', '101 CONTINUOUS*']);
});

test('two channels give each status once and in order, whichever leads', () => {
  const day = [
    [CALL, 1],
    [UNCROSSING, 2],
    [CONTINUOUS, 2],
    [CALL, 3],
  ];
  for (let order = 0; order < 256; order++) {
    bench = new Bench();
    const next = [0, 0];
    const heard = Array.from({ length: 8 }, (_, step) => {
      const wanted = (order >> step) & 1;
      const channel = next[wanted] < day.length ? wanted : 1 - wanted;
      const [state, time] = day[next[channel]++];
      return status(1, state, time, {}, { channel });
    });
    expect(heard.flat()).toEqual(['1 CALL', '1 UNCROSSING', '1 CONTINUOUS', '1 CALL']);
  }
});

test("one channel's order counts, even where its times fall", () => {
  status(1, CALL, 5);
  expect(status(1, CONTINUOUS, 4)).toEqual(['1 CONTINUOUS']);
  expect(status(1, CONTINUOUS, 4, {}, SNAPSHOT)).toEqual([]);
  expect(status(1, CALL, 9, {}, { source: 'late' })).toEqual([]);
});

test('a channel that is kept off the topic does not silence the one that is not', () => {
  status(1, CALL, 1, {}, { publish: [] });
  expect(status(1, CALL, 1, {}, OTHER_CHANNEL)).toEqual(['1 CALL']);
});

test('a new day forgets departures, and leaves out what has expired', () => {
  status(102, SUSPENDED, 1, { instrumentState: 6 });
  expect(status(CONTRACT, CALL, 2, {}, { day: TODAY + 1 })).toEqual(['100 CALL', '102 CALL*']);
});

test("a timetable's times are UTC on its day, and a late one counts", () => {
  const Timetables = [
    { phaseTime: 70_000n, phaseId: 5 },
    { phaseTime: 76_000n, phaseId: 2 },
  ];
  bench.send('Timetable', { patternID: 3, Timetables }, { source: 'late' });
  expect(bench.events('timetables')).toMatchObject([
    {
      instrumentId: 'channel:10001',
      patternId: 3,
      phases: [
        { startTime: BigInt(Date.parse('2026-06-04T07:00:00Z')) * 1_000_000n, state: 'CONTINUOUS' },
        { startTime: null, state: 'CLOSED' },
      ],
      extras: [{ name: 'phases[1].startTime', value: '76000' }],
    },
  ]);
});

test("a cash market's scheduled time may be hhmmss", () => {
  const MarketStates = [173_000n, 176_000n].map((scheduledEventTime) => ({ symbolIndex: 1, scheduledEventTime }));
  expect(bench.send('MarketStatusChange', { MarketStates }).events('status')).toMatchObject([
    { scheduledEventTime: BigInt(Date.parse('2026-06-04T17:30:00Z')) * 1_000_000n },
    { scheduledEventTime: null, extras: [{ name: 'scheduledEventTime', value: '176000' }] },
  ]);
});

describe('a status with no instrument state', () => {
  const CLOSED = 2;

  test('leaves a new strategy following its contract', () => {
    status(CONTRACT, CONTINUOUS, 1);
    status(102, CONTINUOUS, 2, { statusReason: 0 });
    expect(status(CONTRACT, CLOSED, 3)).toContain('102 CLOSED*');
  });

  test("gives way to its contract's later one in a snapshot", () => {
    status(CONTRACT, CLOSED, 3, {}, SNAPSHOT);
    expect(status(102, CONTINUOUS, 2, {}, SNAPSHOT)).toEqual([]);
  });

  test('keeps a suspended or an expired instrument apart', () => {
    status(101, CLOSED, 1);
    status(102, SUSPENDED, 1);
    expect(status(CONTRACT, CONTINUOUS, 2)).toEqual(['100 CONTINUOUS']);
  });
});

test("a contract's expiry is announced only to what expires that day", () => {
  outright(103, { maturityDate: '20261218' });
  const legs = [101, 103].map((legSymbolIndex) => ({ legSymbolIndex }));
  bench.send('StrategyStandingData', {
    symbolIndex: 104,
    contractSymbolIndex: CONTRACT,
    StrategyStandingDatarep1: legs,
  });
  const MarketStates = [{ symbolIndex: CONTRACT, bookState: CONTINUOUS, changeType: 1, scheduledEvent: 5 }];
  const events = bench.send('MarketStatusChange', { eMM: 1, MarketStates }).events('status');
  expect(events.map((event) => `${event.instrumentId.slice(6)} ${event.state} ${event.scheduledEvent}`)).toEqual([
    '100 CONTINUOUS EXPIRY',
    '101 CONTINUOUS EXPIRY',
    '102 CONTINUOUS null',
    '103 CONTINUOUS null',
    '104 CONTINUOUS EXPIRY',
  ]);
});
