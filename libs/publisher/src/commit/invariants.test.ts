import { WRITERS } from '@tickbridge/events';
import { PublishedRanges } from '@tickbridge/outbox';
import { CountingFeed, SimulatedClock } from '@tickbridge/outbox/testing';
import { Replica } from '../standby/replica';
import { checkedMove } from '../standby/replica-state';
import { ModelKafka } from '../testing/model-kafka';

afterEach(() => jest.restoreAllMocks());

async function leader() {
  const clock = new SimulatedClock();
  const kafka = new ModelKafka(clock);
  const sink = await kafka.openSink();
  const feed = new CountingFeed((batch) => sink.write(batch), 1).republish().run(3).flush();
  await clock.advance(100);
  return { clock, kafka, sink, feed };
}

test('an UPDATE after a STALE stops the sink before it is published, unless an IMAGE lies between', async () => {
  const { clock, kafka, sink, feed } = await leader();
  const withdraw = () => feed.log.append(WRITERS.depth, feed.at(0), { book: 'MAIN', action: 'STALE' });
  withdraw();
  feed.republish().run(1);
  withdraw();
  feed.flush();
  await clock.advance(100);
  feed.run(1).flush();
  await expect(clock.until(sink.failed)).rejects.toThrow('An UPDATE of optiq:0 on channel 7 follows its STALE');
  expect(kafka.consume().trades).toEqual([1, 2, 3, 4]);
});

test.each([
  ['forget packets', { ranges: new PublishedRanges() }, 'would forget packet 1 of channel 7'],
  ['lower the term', { term: 0 }, /Term \d+ would follow/],
])('a claim that would %s writes no checkpoint', async (_, fault, message) => {
  const { clock, kafka, sink } = await leader();
  await clock.until(sink.close());
  const { length } = kafka.checkpoints;
  const { claimed } = Replica.prototype;
  jest.spyOn(Replica.prototype, 'claimed').mockImplementation(function (this: Replica) {
    claimed.call(this);
    this.latest = { ...this.latest, ...fault };
  });
  jest.spyOn(clock, 'now').mockReturnValue(5);
  await expect(kafka.openSink().then(({ failed }) => clock.until(failed))).rejects.toThrow(message);
  expect(kafka.checkpoints).toHaveLength(length);
});

test('a standby cannot publish as if it had taken over', () => {
  expect(() => checkedMove('STANDBY', 'CURRENT')).toThrow('A replica cannot go from STANDBY to CURRENT');
});
