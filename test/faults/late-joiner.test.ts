import { getBook } from '@tickbridge/client';
import { until } from '../support/wait';
import { Joiner } from './joiner';
import { joinDuringFaults } from './late-joiners';
import { Scene } from './scene';

jest.setTimeout(600_000);

const scene = new Scene();
afterAll(() => scene.end());

test("joins during faults each give the exchange's book, and STALE once the publisher is dead", async () => {
  const faults = ['flush', 'abort', 'takeover'] as const;
  const { harms } = await joinDuringFaults(scene, {
    seed: 1,
    joins: 60,
    faults: [...faults],
    calmMillis: 800,
    stayMillis: 1000,
  });

  const [truth] = scene.exchange.books;
  const joiner = await scene.own(new Joiner(scene.client, truth));
  await joiner.catchUp();
  await harms.die();
  await until(() => joiner.latest?.state === 'STALE', 'the follower to say STALE');
  await until(async () => (await getBook(scene.client, truth.instrumentId))?.state === 'STALE', 'Redis to say STALE');
  expect(joiner.faults).toEqual([]);
});
