import type { ChannelStatus } from '@tickbridge/feed';
import { LINES_PER_KIND, MAX_KINDS, openLog, WINDOW_MILLIS } from '@tickbridge/log';
import { ChannelLog } from './channel-log';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

function opened(config = {}) {
  const lines: Record<string, unknown>[] = [];
  return { lines, ...openLog({ logLevel: 'info', ...config }, { write: (line) => lines.push(JSON.parse(line)) }) };
}

it('says a few lines of a flood, then how many it withheld, and lets other kinds through', () => {
  const { log, lines, flush } = opened();
  for (let at = 0; at < 10_000; at++) log.warn(`channel ${at} failed in run 3f${at}a`);
  log.error('something else');
  expect(lines).toHaveLength(LINES_PER_KIND + 1);
  expect(lines.at(-1)).toMatchObject({ level: 'error', msg: 'something else', time: expect.stringMatching(/Z$/) });
  jest.advanceTimersByTime(WINDOW_MILLIS);
  const summary = { level: 'warn', withheld: 10_000 - LINES_PER_KIND, msg: 'channel 9999 failed in run 3f9999a' };
  expect(lines.splice(0).at(-1)).toMatchObject(summary);

  for (let at = 0; at <= LINES_PER_KIND; at++) log.warn(`channel ${at} failed in run 1`);
  flush();
  expect(lines.map(({ withheld }) => withheld)).toEqual([...Array(LINES_PER_KIND), 1]);
});

it('is bounded when every line differs, and keeps room for each level', () => {
  const { log, lines } = opened();
  for (let at = 0; at < 10_000; at++) log.warn(String(at).replace(/\d/g, (digit) => 'abcdefghij'[Number(digit)]));
  log.info('stopping');
  expect(lines).toHaveLength(MAX_KINDS + LINES_PER_KIND + 1);
  expect(lines.at(-1)?.msg).toBe('stopping');
});

it('withholds nothing at the debug level', () => {
  const { log, lines } = opened({ logLevel: 'debug' });
  for (let at = 0; at < 100; at++) log.warn('again');
  expect(lines).toHaveLength(100);
});

it('hides secrets that an error quotes or carries', () => {
  const { log, lines, flush } = opened({
    kafka: {
      sasl: { password: 'kafka"SECRET', token: 'tokenSECRET', clientSecret: 'clientSECRET' },
      ssl: { passphrase: 'phraseSECRET' },
    },
    registry: { auth: { username: 'u', password: 'registrySECRET' } },
    redis: { url: 'redis://u:url%2FSECRET@127.0.0.1/?sentinelPassword=sentinelSECRET' },
  });
  const basic = Buffer.from('u:registrySECRET').toString('base64');
  const quote = `kafka"SECRET tokenSECRET clientSECRET phraseSECRET registrySECRET url%2FSECRET url/SECRET sentinelSECRET ${basic}`;
  for (let at = 0; at <= LINES_PER_KIND; at++) log.warn(quote);
  log.error({ err: Object.assign(new Error(quote), { command: { args: ['AUTH', 'unknownSECRET'] } }) }, 'stopping');
  flush();
  expect(JSON.stringify(lines)).not.toMatch(new RegExp(`SECRET|${basic}`));
  expect(lines.at(-2)?.err).toMatchObject({ type: 'Error', message: Array(9).fill('[hidden]').join(' ') });
});

it('tells what happened to a channel between two looks, and nothing of lines at the close', () => {
  const { log, lines } = opened();
  const channelLog = new ChannelLog(log);
  const look = (up: boolean, changes = {}) => {
    const counts = {
      gaps: 0,
      lostPackets: 0,
      recoveries: 0,
      auditDifferences: 0,
      staleBooks: 0,
      epoch: 0,
      problems: [],
    };
    channelLog.look([{ id: 7, state: 'LIVE', lines: [{ name: 'A', up }], ...counts, ...changes } as ChannelStatus]);
    return lines.splice(0);
  };
  expect([...look(true), ...look(true)]).toEqual([]);
  const after = { gaps: 500, lostPackets: 900, recoveries: 3, auditDifferences: 1, epoch: 1 };
  expect(look(false, { ...after, state: 'SILENT' })).toMatchObject([
    { level: 'warn', channel: 7, gaps: 500, lostPackets: 900 },
    { level: 'info', recoveries: 3 },
    { level: 'error', differences: 1 },
    { level: 'warn', epoch: 1 },
    { level: 'warn', state: 'SILENT' },
    { level: 'warn', line: 'A', up: false },
  ]);
  look(true, after);
  const problems = [{ kind: 'LINE_LOSING', line: 'A', text: 'line A loses 9% of packets', since: 0 }];
  expect([...look(true, { ...after, problems }), ...look(true, { ...after, problems })]).toMatchObject([
    { level: 'warn', kind: 'LINE_LOSING', since: '1970-01-01T00:00:00.000Z' },
  ]);
  expect(look(false, { ...after, state: 'CLOSED' })).toMatchObject([{ level: 'info', msg: 'channel 7 is CLOSED' }]);
});
