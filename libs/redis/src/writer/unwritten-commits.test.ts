import { MAX_TIMED_COMMITS, UnwrittenCommits } from './unwritten-commits';

it('times each commit to the end of the first round that began after it, and is bounded in an outage', () => {
  let now = 0;
  const written: number[][] = [];
  const commits = new UnwrittenCommits({ elapsed: () => now } as never, (...timed) => written.push(timed));
  commits.add(5);
  commits.beginRound();
  now += 3;
  commits.add(1);
  now += 4;
  commits.landed();
  expect([written.splice(0), commits.lagMillis]).toEqual([[[7, 5]], 4]);

  for (let at = 1; at < 5000; at++) commits.add(1);
  commits.beginRound();
  commits.landed();
  expect([written.length, commits.lagMillis]).toEqual([MAX_TIMED_COMMITS, 0]);
  expect(written.reduce((sum, [, events]) => sum + events, 0)).toBe(5000);
});
