import type { NetChanges } from '../net-changes';
import { Dictionary } from './dictionary';
import type { Leaf } from './leaf';
import { bigintOf } from './numbers';

/** With fewer rows than this for each level that they change, their net changes would save a reader little. */
const ROWS_A_LEVEL = 4;
/** A level's EMM, side, whether it has a price, and the price's two words. */
const key = new Int32Array(5);
const keyView = new DataView(key.buffer);

const textAt = ({ dictionary }: Leaf, place: number): string => String(dictionary.entry(place));
const longAt = ({ values }: Leaf, at: number): bigint => bigintOf(values[2 * at + 1], values[2 * at]);

/** Of a row group of depth, before it is written. Null unless it holds only UPDATEs, of one instrument. */
export function netChangesOf(leaves: ReadonlyMap<string, Leaf>): NetChanges | null {
  const leafOf = (path: string): Leaf => leaves.get(path) as Leaf;
  const [ids, actions, emms, books] = ['instrumentId', 'action', 'emm', 'book'].map(leafOf);
  if (ids.dictionary.size > 1 || actions.dictionary.size > 1 || textAt(actions, 0) !== 'UPDATE') return null;
  const members = ['side', 'priceRaw', 'quantityRaw', 'orders'].map((name) => leafOf(`levels.list.element.${name}`));
  const [sides, prices, quantities, orders] = members;
  const isMain = Array.from({ length: books.dictionary.size }, (_, place) => textAt(books, place) === 'MAIN');
  const changes: NetChanges = new Map();
  const seen = new Dictionary(0);
  // Backwards, so that a level's first value is the one to keep.
  let [row, level, price, count] = [ids.count, sides.count, prices.count, orders.count];
  for (let slot = sides.slots - 1; slot >= 0; slot--) {
    if (slot === sides.slots - 1 || sides.repetitions[slot + 1] === 0) row--;
    const hasLevel = sides.definitions[slot] === sides.present;
    const hasPrice = prices.definitions[slot] === prices.present;
    const hasCount = orders.definitions[slot] === orders.present;
    level -= Number(hasLevel);
    price -= Number(hasPrice);
    count -= Number(hasCount);
    if (!isMain[books.values[row]]) continue;
    const emm = emms.values[row];
    if (!changes.has(emm)) changes.set(emm, []);
    if (!hasLevel) continue;
    key[0] = emm;
    key[1] = sides.values[level];
    key[2] = Number(hasPrice);
    key[3] = hasPrice ? prices.values[2 * price] : 0;
    key[4] = hasPrice ? prices.values[2 * price + 1] : 0;
    const known = seen.size;
    if (seen.placeOf(keyView, 0, key.byteLength) < known) continue;
    if (seen.size * ROWS_A_LEVEL > ids.count) return null;
    changes.get(emm)?.push({
      side: textAt(sides, sides.values[level]) === 'BID' ? 'BID' : 'ASK',
      price: hasPrice ? longAt(prices, price) : null,
      quantity: longAt(quantities, level),
      orders: hasCount ? orders.values[count] : null,
    });
  }
  return changes;
}
