import { setImmediate } from 'node:timers/promises';
import { Keys } from './keys';
import { CHECK_MILLIS, StandingDataCheck } from './standing-data-check';

let now = 0;

/** A topic of one partition, and a Redis that holds only the bookmark. */
function checking() {
  const world = { end: 0, bookmark: null as string | null, wanted: [] as number[], whileReading: () => undefined };
  const check = new StandingDataCheck(
    { history: async () => '', get: async () => world.bookmark } as never,
    new Keys('t'),
    {
      async *source([from = 0], wants) {
        for (let offset = from; offset < world.end; offset++) if (wants(0, offset)) world.wanted.push(offset);
        yield* world.whileReading() ?? [];
      },
      onDue: jest.fn(),
      onFailure: jest.fn(),
      writeRecords: jest.fn(),
      write: async ({ action, value, extra }) => {
        if (action === 'set' || world.bookmark === extra) world.bookmark = value as string;
      },
    },
    { now: () => now, elapsed: () => now } as never,
  );
  const readTo = async (end: number) => {
    world.end = end;
    now += CHECK_MILLIS;
    while (!(await check.step())) await setImmediate();
    return world.wanted.splice(0);
  };
  return { check, world, readTo };
}
const placed = (...offsets: number[]) => offsets.map((offset) => ({ partition: 0, offset }));

test('it passes over what this leader has written, unless Redis may have lost that', async () => {
  const { check, readTo } = checking();
  expect(await readTo(2)).toEqual([0, 1]);
  check.owe(placed(2, 3, 6));
  expect(await readTo(8)).toEqual([4, 5, 7]);
  check.owe(placed(8));
  check.restart();
  expect(await readTo(10)).toEqual([8, 9]);
});

test('a check that a flush has overtaken leaves no bookmark', async () => {
  const { world, readTo } = checking();
  world.whileReading = () => void (world.bookmark = null);
  await readTo(2);
  expect(world.bookmark).toBeNull();
});
