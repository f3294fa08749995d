import { channelKeys } from './config/channel-keys';
import { auditIntervalOf } from './pipeline';

it.each([
  [undefined, 300_000, undefined],
  ['off', undefined, undefined],
  ['OFF', undefined, undefined],
  ['30s', 30_000, 30_000],
])('with auditInterval %s, audits live every %s ms and a replay every %s', (written, live, replayed) => {
  const config = { auditInterval: channelKeys.auditInterval.parse(written) };
  expect([auditIntervalOf(config, false), auditIntervalOf(config, true)]).toEqual([live, replayed]);
});

it('says what auditInterval may be', () => {
  const [issue] = channelKeys.auditInterval.safeParse('0').error.issues;
  expect(issue.message).toMatch(/^must be off, or a time from 1s to 1d/);
});
