import { channelKeys } from '@tickbridge/config';
import { BatchCursor, decodeEvent, TOPICS } from '@tickbridge/events';
import { encodePacket } from '@tickbridge/optiq-mdg';
import { auditIntervalOf, Pipeline } from './pipeline';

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

it.each([
  [undefined, 1, [2756n]],
  [undefined, 300, []],
  ['2017', 300, [2756n]],
  ['current', 1, []],
])('with mdgLayouts %s, a configured line with a 2017 trade under version %i gives %s', (written, version, prices) => {
  // A header, a block of 18 bytes, and one entry of 21: update type, symbol index, price and quantity.
  const frame = Buffer.alloc(51);
  [51, 18, 1001, 0, version].forEach((word, place) => frame.writeUInt16LE(word, 2 * place));
  frame.set([21, 1, 24], 28);
  frame.writeBigInt64LE(2756n, 35);
  const bytes = encodePacket({ channel: 7, sequence: 1, sendTime: 10n ** 18n, restarts: 1 }, [frame]);
  const heard = [];
  const write = (batch) => {
    for (const cursor = new BatchCursor(batch); cursor.next();)
      if (TOPICS[cursor.topic].topic === 'trades') heard.push(decodeEvent('trades', cursor.value()).price);
  };
  const config = {
    channels: channelKeys.channels.parse([{ id: '7', lines: [{ group: '127.0.0.1', port: '1' }] }]),
    mdgLayouts: channelKeys.mdgLayouts.parse(written),
  };
  const { feed, log } = new Pipeline({ write }, { config, discover: false });
  feed.receive(
    { seconds: 1e9, nanos: 0, bytes, start: 0, end: bytes.length, address: 0, port: 1 },
    { channel: 7, line: 0 },
  );
  log.flush();
  expect(heard).toEqual(prices);
});
