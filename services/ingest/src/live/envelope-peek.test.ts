import { BatchCursor, Envelope, EventLog, WRITERS } from '@tickbridge/events';
import { EnvelopePeek } from './envelope-peek';

function report(schemaId: number, channel: number, instrumentId = 'optiq:1') {
  let value;
  const log = new EventLog((batch) => {
    const event = new BatchCursor(batch);
    event.next();
    value = Buffer.concat([Buffer.of(0, 0, 0, 0, schemaId), event.value()]);
  });
  const envelope = Object.assign(new Envelope(), { channel, instrumentId, emm: 99, tradingDay: 20_000 });
  log.append(WRITERS['trade-reports'], envelope, { action: 'NEW' });
  log.flush();
  return value;
}

const channelOf = (peek, value) => (peek.read(value) ? peek.envelope.channel : null);

it('tells the channel only under a schema of which a record has been decoded', () => {
  const peek = new EnvelopePeek();
  expect(channelOf(peek, report(1, 10_089))).toBeNull();
  peek.learn(report(1, 10_089), { channel: 10_089, action: 'NEW' });
  const records = [report(1, 7), report(1, 65_535, 'é'.repeat(100)), report(2, 7)];
  expect(records.map((value) => channelOf(peek, value))).toEqual([7, 65_535, null]);
});

it('never again trusts a schema under which it was once wrong', () => {
  const peek = new EnvelopePeek();
  for (const decoded of [7, 8, 7]) peek.learn(report(1, 7), { channel: decoded, action: 'NEW' });
  expect(channelOf(peek, report(1, 7))).toBeNull();
});

it('leaves what is not a whole record to the decoder, which says what is wrong', () => {
  const peek = new EnvelopePeek();
  const whole = report(1, 7);
  peek.learn(whole, { channel: 7, action: 'NEW' });
  const damaged = [Buffer.alloc(0), whole.subarray(0, 5), whole.subarray(0, 14), Buffer.from(whole).fill(1, 0, 1)];
  expect(damaged.map((value) => channelOf(peek, value))).toEqual([null, null, null, null]);
});
