import { PRIVATE_TOPICS, TOPICS, WRITERS } from '@tickbridge/events';
import { CountingFeed, upTo } from '../../libs/outbox/src/testing/counting-feed';
import { rigs, withAdmin } from './kafka-rig';

const newRig = rigs();
const durable = { live: false, durable: true, group: 'files', partitions: 1 };

test('a durable group gives back the marks that it committed, and a second process fences the first', async () => {
  const rig = newRig();
  const first = await rig.open(durable);
  expect(first.marks.size).toBe(0);
  const feed = new CountingFeed((batch) => first.write(batch)).republish().run(10);
  feed.log.mark('a.csv', '10');
  feed.log.mark('é.csv', '');
  feed.log.mark('gone.csv', '3');
  await rig.settled((feed.flush(), first));
  feed.log.mark('gone.csv', null);
  await rig.settled((feed.flush(), first));

  const second = await rig.open(durable);
  expect(Object.fromEntries(second.marks)).toEqual({ 'a.csv': '10', 'é.csv': '' });
  feed.run(5).log.mark('a.csv', '15');
  feed.flush();
  await expect(first.close()).rejects.toThrow(/Another process .* has claimed group files/);
  await second.close();
  expect((await rig.open(durable)).marks.get('a.csv')).toBe('10');
  expect((await rig.open({ ...durable, group: 'other' })).marks.size).toBe(0);
  expect((await rig.consume()).trades).toEqual(upTo(10));
  const deleted = (await rig.read('ledger.files')).findLast(({ key }) => String(key) === 'mark:gone.csv');
  expect(deleted?.value).toBeNull();
});

test('a sink makes only the topics that it is given, and refuses an event of another', async () => {
  const rig = newRig();
  const sink = await rig.open({ live: false, partitions: 1, topics: TOPICS.filter(({ topic }) => topic === 'bbo') });
  const feed = new CountingFeed((batch) => sink.write(batch));
  feed.log.append(WRITERS.bbo, feed.at(0), { bidQuantity: 1n });
  await rig.settled((feed.flush(), sink));
  feed.run(1).flush();
  await expect(sink.close()).rejects.toThrow('which this sink does not publish');
  expect(await rig.read('bbo')).toHaveLength(1);
  const made = (await withAdmin((admin) => admin.listTopics())).filter((name) => name.startsWith(`${rig.prefix}.`));
  expect(made.sort()).toEqual([`${rig.prefix}.bbo`, `${rig.prefix}.replay-ledger`]);
});

test('a private event that is too large is not dropped: the sink fails, and names its topic', async () => {
  const rig = newRig();
  const sink = await rig.open({ ...durable, topics: PRIVATE_TOPICS });
  const feed = new CountingFeed((batch) => sink.write(batch));
  const fill = { action: 'FILLED', templateId: 4, legs: [], tradeId: 'x'.repeat(2_000_000) } as const;
  feed.log.append(WRITERS.executions, feed.at(0), fill);
  feed.flush();
  await expect(sink.close()).rejects.toThrow(/optiq:0 has \d+ bytes.*max.message.bytes of the executions topic/);
});
