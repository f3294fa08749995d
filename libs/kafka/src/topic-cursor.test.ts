import { OffsetLost, TopicCursor } from './topic-cursor';

/** Two partitions alike. A fetch gives three offsets at most, and nothing past `stable`. */
function kafka(log: { earliest: number; stable: number; written?: number }) {
  return {
    offsets: async () =>
      [0, 1].map((partition) => ({ partition, earliest: BigInt(log.earliest), latest: BigInt(log.stable) })),
    highWatermarks: async () => [0, 1].map(() => BigInt(log.written ?? log.stable)),
    fetchPacked: async (_, from) =>
      from.map(({ offset }) => {
        const outOfRange = offset < log.earliest || offset > (log.written ?? log.stable);
        const length = outOfRange ? 0 : Math.max(0, Math.min(3, log.stable - Number(offset)));
        const records = Array.from({ length }, (_, at) => ({ offset: offset + BigInt(at) }));
        return {
          committed: { slices: () => records.map((record) => [record]) },
          nextOffset: offset + BigInt(length),
          outOfRange,
        };
      }),
  };
}

async function offsetsOf(cursor: TopicCursor) {
  const seen: number[][] = [[], []];
  for await (const { partition, records } of cursor.pages()) {
    seen[partition].push(...records.map(({ offset }) => Number(offset)));
  }
  return seen;
}

it('stops at the end that it found, and goes on from there once that is moved', async () => {
  const log = { earliest: 2, stable: 6 };
  const cursor = await TopicCursor.open(kafka(log), 't', { at: [{ partition: 1, offset: 5n }] });
  log.stable = 8;
  expect(await offsetsOf(cursor)).toEqual([[2, 3, 4, 5], [5]]);
  expect(await offsetsOf(await cursor.endAtLastWrite())).toEqual([
    [6, 7],
    [6, 7],
  ]);
});

it('starts as near to where it is asked as the log allows', async () => {
  const from = ({ partition }) => [-5n, 50n][partition];
  expect(await offsetsOf(await TopicCursor.open(kafka({ earliest: 2, stable: 4 }), 't', { from }))).toEqual([
    [2, 3],
    [],
  ]);
});

it('lets retention overtake a start at the first record, but no later place', async () => {
  const log = { earliest: 0, stable: 20 };
  const cursor = await TopicCursor.open(kafka(log), 't');
  log.earliest = 4;
  expect([...(await cursor.read(0)), ...(await cursor.read(0))]).toHaveLength(6);
  log.earliest = 10;
  await expect(cursor.read(0)).rejects.toThrow(OffsetLost);
  expect(cursor.offsets).toEqual([7n, 7n]);
});

it('stays at the first page that was not taken', async () => {
  const cursor = await TopicCursor.open(kafka({ earliest: 0, stable: 3 }), 't');
  const [first] = await cursor.read(0);
  expect([first.records, cursor.offsets]).toEqual([[{ offset: 0n }], [1n, 0n]]);
});

it('says so when an open transaction hides what was written', async () => {
  const cursor = await TopicCursor.open(kafka({ earliest: 0, stable: 2, written: 5 }), 't');
  await expect(offsetsOf(await cursor.endAtLastWrite())).rejects.toThrow('an open transaction holds up t');
});
