import { formatDay, parseDay } from '@tickbridge/events';
import { Schedule } from './schedule';
import { configSchema } from './schema';

const PARIS = {
  timeZone: 'Europe/Paris',
  hours: '07:00-18:00',
  holidays: ['12-25', '2027-03-26', '2027-03-29'],
  halfDays: { dates: '12-24', hours: '7:00-14:05' },
};
const scheduleOf = (schedule: object) => new Schedule(configSchema.parse({ schedule }).schedule);
const refusals = (config: object) =>
  configSchema.safeParse(config).error?.issues.map(({ path, message }) => `${path.join('.')}: ${message}`);

it.each([
  ['2027-03-25T05:59:59Z', false],
  ['2027-03-25T06:00:00Z', true],
  ['2027-03-25T16:59:59Z', true],
  ['2027-03-25T17:00:00Z', false],
  ['2027-03-26T10:00:00Z', false],
  ['2027-03-27T10:00:00Z', false],
  ['2027-03-28T10:00:00Z', false],
  ['2027-03-30T05:00:00Z', true],
  ['2027-03-30T16:00:00Z', false],
  ['2029-03-26T10:00:00Z', true],
  ['2028-12-25T10:00:00Z', false],
  ['2027-12-24T13:04:00Z', true],
  ['2027-12-24T13:05:00Z', false],
])('follows summer time, weekends, holidays and half days: at %s, open is %s', (time, open) => {
  expect(scheduleOf(PARIS).sessionAt(Date.parse(time)) !== null).toBe(open);
});

it("takes the day from the market's zone", () => {
  const auckland = scheduleOf({ timeZone: 'Pacific/Auckland', hours: '00:00-24:00', days: 'Sun' });
  expect(formatDay(auckland.sessionAt(Date.parse('2027-01-02T11:00:00Z')))).toBe('2027-01-03');
  expect(auckland.sessionAt(Date.parse('2027-01-03T11:00:00Z'))).toBeNull();
});

it.each([
  ['2027-03-24T01:00:00Z', '2027-03-25', true],
  ['2027-03-24T16:59:00Z', '2027-03-25', true],
  ['2027-03-24T17:00:00Z', '2027-03-25', false],
  ['2027-03-25T01:00:00Z', '2027-03-25', false],
  ['2027-03-25T01:00:00Z', '2027-03-30', true],
  ['2027-03-26T01:00:00Z', '2027-03-30', false],
])('wants a file written since the last close: one of %s, on %s, is outdated: %s', (written, day, outdated) => {
  expect(scheduleOf(PARIS).isOutdated(Date.parse(written), parseDay(day))).toBe(outdated);
});

it.each([
  [{ timeZone: 'Paris' }, 'timeZone: must be a time zone'],
  [{ hours: '18:00-07:00' }, 'hours: must be two times of one day'],
  [{ hours: '07:00-24:01' }, 'hours: must be two times of one day'],
  [{ holidays: ['02-29', '2027-02-29'] }, 'holidays.1: must be a date'],
  [{ holidays: ['25-12'] }, 'holidays.0: must be a date'],
  [{ days: [] }, 'days: must name a day'],
  [{ days: ['monday'] }, 'days.0: must be one of sun, mon'],
])('refuses %j', (mistake, refusal) => {
  expect(refusals({ schedule: { ...PARIS, ...mistake } })).toEqual([expect.stringContaining(`schedule.${refusal}`)]);
});
