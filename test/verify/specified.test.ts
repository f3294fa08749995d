/** Days of a few messages, with what the specification allows and the simulator does not send. */
import { join } from 'node:path';
import { verify } from '@tickbridge/verify';
import { SYMBOL } from '../../libs/optiq-mdg/src/testing/rig';
import { openArchiveDay } from '../../services/cli/src/reconcile/archive-day';
import { runCli } from '../support/cli';
import { scratchDirectories } from '../support/scratch';
import { servers, uniquePrefix } from '../support/servers';
import { at, DATE, dayWithPackage, defined, message, report, update, writtenDay } from './written-day';

const scratch = scratchDirectories();
const [CALL, CONTINUOUS, RESERVED] = [3, 5, 9];

async function outcome(check: string, day) {
  const { report } = await verify({ files: [typeof day === 'string' ? day : writtenDay(scratch(), day)] });
  const { compared, differences } = report.checks.find((each) => each.check === check);
  return differences > 0 ? 'differs' : compared > 0 ? 'agrees' : 'not exercised';
}
const status = (time, bookState, more = {}, eMM = 1) => [
  time,
  message('MarketStatusChange', {
    eMM,
    MarketStates: [{ changeType: 0, symbolIndex: SYMBOL, eventTime: at(time), bookState, session: 1, ...more }],
  }),
];

describe("a package's legs", () => {
  it("count in their instruments' volumes", async () => {
    expect(await outcome('statistics', dayWithPackage(scratch(), 210n))).toBe('agrees');
    expect(await outcome('statistics', dayWithPackage(scratch(), 210n, null))).toBe('agrees');
    expect(await outcome('statistics', dayWithPackage(scratch(), 110n))).toBe('differs');
  });

  it('do so for reconcile too, which has a limit in an archive as well', async () => {
    const [file, directory] = [dayWithPackage(scratch(), 210n), join(scratch(), 'archive')];
    const kafka = ['--kafka', servers().kafka, '--registry', servers().registry, '--prefix', uniquePrefix()];
    for (const [sink, source] of [
      [kafka, kafka],
      [
        ['--out', directory, '--format', 'parquet'],
        ['--archive', directory],
      ],
    ]) {
      expect(await runCli(['replay', file, ...sink])).toMatchObject({ code: 0 });
      const reconciled = await runCli(['reconcile', '--day', DATE, ...source]);
      expect(reconciled).toMatchObject({ code: 0, stderr: expect.stringContaining('1 total checked') });
    }
    const first = async (most: number) => {
      const day = await openArchiveDay({ directory }, DATE, most);
      return day.instruments()[Symbol.asyncIterator]().next().finally(day.close);
    };
    expect((await first(3)).value.instrumentId).toBe('optiq:1');
    await expect(first(2)).rejects.toThrow('optiq:1 has over 2 trades and reports');
  });
});

it('a report that only publishes a trade made elsewhere needs none on the book', async () => {
  const day = (tradeType) => [
    ['06:00:00', defined()],
    ['09:00:00', update('09:00:00', [24, 5n, 10n]), report('09:00:00', 10)],
    ['10:00:00', report('10:00:00', 7, { tradeType })],
  ];
  expect([await outcome('reports', day(32)), await outcome('reports', day(1))]).toEqual(['agrees', 'differs']);
});

it("a call with no depth outlasts another mechanism's status", async () => {
  const day = (phaseQualifier) => [
    ['06:00:00', defined(), update('06:00:00', [254, null, 0n])],
    ['06:00:01', update('06:00:01', [1, 5n, 10n], [2, null, 0n], [3, 5n, 10n])],
    status('07:00:00', CALL, { phaseQualifier }),
    status('07:00:01', CONTINUOUS, { phaseQualifier: 1 }, 5),
    ['07:00:02', update('07:00:02', [1, 6n, 10n])],
    ['07:00:04', update('07:00:04', [1, 7n, 10n])],
  ];
  expect([await outcome('bbo', day(2)), await outcome('bbo', day(1))]).toEqual(['agrees', 'differs']);
});

describe('timetables', () => {
  const timetable = (...phases) => [
    '06:00:00',
    message('Timetable', {
      ...{ eMM: 1, patternID: 3 },
      Timetables: phases.map(([phaseTime, phaseId]) => ({ phaseTime, phaseId })),
    }),
  ];
  const opening = (hour) => [status(`${hour}:00:00`, CALL), status(`${hour}:30:00`, CONTINUOUS, { statusReason: 0 })];

  it('in local time are not confirmed by a phase that happens to start at the same hour', async () => {
    const local = timetable([93000n, CONTINUOUS], [113000n, CONTINUOUS]);
    expect(await outcome('timetables', [local, ...opening('07'), ...opening('09')])).toBe('differs');
    expect(await outcome('timetables', [local, ...opening('09')])).toBe('not exercised');
    expect(await outcome('timetables', [local, ...opening('09'), ...opening('11')])).toBe('agrees');
  });

  it('are not contradicted by the end of a halt', async () => {
    const halt = [status('14:27:00', RESERVED), status('14:30:00', CONTINUOUS, { statusReason: 7 })];
    expect(await outcome('timetables', [timetable([153000n, CONTINUOUS]), ...halt])).toBe('not exercised');
  });
});

it('one packet that neither line can give is misread', async () => {
  const day = (last) => [
    ['06:00:00', defined()],
    ['06:00:01', last],
  ];
  expect(await outcome('packets', day(defined(1)))).toBe('agrees');
  expect(await outcome('packets', day(defined(1).subarray(0, -1)))).toBe('differs');
});
