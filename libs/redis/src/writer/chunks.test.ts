import { LatestState } from '../fold/latest-state';
import { EventScript, type LevelRow } from '../testing/event-script';
import { hashTagOf, Keys } from './keys';
import { ChunkMaker } from './chunks';

const bids = (count: number): LevelRow[] => Array.from({ length: count }, (_, n) => ['BID', BigInt(n), 1n]);
let state: LatestState;
let writes: ChunkMaker;
beforeEach(() => {
  state = new LatestState();
  writes = new ChunkMaker(state, new Keys('md'));
});

/** The kinds of key that a round at `now` writes, after these events. */
function round(now: number, script = new EventScript(), urgent = false) {
  state.fold(script.take(), null);
  return [...writes.ofChanges(now, () => urgent)]
    .flatMap(({ values }) => values)
    .filter(({ action }) => action === 'set')
    .map(({ key }) => key.split(':')[1])
    .join();
}
const image = (levels: number) => new EventScript().depth('optiq:1', 'IMAGE', bids(levels));

test('a shallow book is written in every round in which it changed', () => {
  expect([round(0, image(100)), round(1, image(100)), round(2)]).toEqual(['top,book', 'top,book', '']);
});

test('a deep book rests by its depth, while its top does not', () => {
  expect([round(0, image(400)), round(10, image(400)), round(199), round(200), round(900)]).toEqual([
    'top,book',
    'top',
    '',
    'book',
    '',
  ]);
});

test('a heartbeat, or going STALE, ends the rest', () => {
  round(0, image(400));
  expect(round(1, image(400), true)).toBe('top,book');
  expect(round(2, new EventScript().depth('optiq:1', 'STALE'))).toBe('top,book');
});

test("a key's hash tag is what Redis Cluster takes it for", () => {
  expect(['md:book:{optiq:1}:1', 'md:alive:7', 'a{b}{c}'].map(hashTagOf)).toEqual(['optiq:1', 'md:alive:7', 'b']);
});
