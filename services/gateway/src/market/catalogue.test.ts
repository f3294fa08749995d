import fc from 'fast-check';
import { Catalogue } from './catalogue';
import { SCANNED_A_TURN } from './search';

const DAY = '2026-01-05';
const BLANK = { isin: null, mnemonic: null, name: null, mic: null, currency: null, kind: 'EQUITY', expiry: null };
const listing = (instrumentId, fields = {}) => ({
  ...BLANK,
  optionType: null,
  strike: null,
  strikeDecimals: null,
  instrumentId,
  ...fields,
});

function catalogueOf(...listings) {
  const catalogue = new Catalogue({ instruments: 100, searches: 4 });
  for (const each of listings) catalogue.set(each, DAY);
  return Object.assign(catalogue, {
    ids: async (query, limit = 20) =>
      (await catalogue.search(query, limit)).instruments.map(({ instrumentId }) => instrumentId),
  });
}

test.each([
  ['Société Générale', 'societe gen'],
  ['SOCIETE GENERALE', 'Générale société'],
  ['Société Générale', 'socie\u0301te\u0301'],
  ['Lerøy Sjømat', 'leroy sjomat'],
  ['Cœur Bærum', 'coeur baerum'],
  ['L’Oréal', "l'oreal"],
  ["L'Oréal", 'loreal'],
  ['Saint-Gobain', ' saint  gobain '],
  ['ΕΛΛΆΔΑ', 'ελλαδα'],
])('%s is found by "%s"', async (name, query) => {
  expect(await catalogueOf(listing('a:1', { name }), listing('a:2', { name: 'Other' })).ids(query)).toEqual(['a:1']);
});

test('a whole field comes first, then starts; shares before derivatives; the expired last', async () => {
  const catalogue = catalogueOf(
    listing('a:6', { name: 'Corsair' }),
    listing('a:5', { name: 'Blue Air' }),
    listing('a:4', { name: 'Airline', expiry: '2001-01' }),
    listing('a:3', { name: 'Airline', kind: 'WARRANT' }),
    listing('a:2', { name: 'Airline' }),
    listing('a:1', { name: 'Zeppelin', mnemonic: 'AIR' }),
  );
  expect(await catalogue.ids('air')).toEqual(['a:1', 'a:2', 'a:3', 'a:4', 'a:5', 'a:6']);
  expect(await catalogue.search('air', 2)).toMatchObject({
    total: 6,
    instruments: [{ mnemonic: 'AIR' }, { name: 'Airline' }],
  });
});

test('an option is found by its terms, and a renamed instrument only by its new name', async () => {
  const option = (id, strike) =>
    listing(id, { name: 'Idx', expiry: '2099-03-20', optionType: 'PUT', strike, strikeDecimals: 2 });
  const catalogue = catalogueOf(option('a:1', '750000'), option('a:2', '760000'), listing('a:3', { name: 'Old' }));
  catalogue.set(listing('a:3', { name: 'New' }), DAY);
  expect(await Promise.all(['idx 2099-03 7600 put', 'old', 'new', '.*'].map((query) => catalogue.ids(query)))).toEqual([
    ['a:2'],
    [],
    ['a:3'],
    [],
  ]);
});

test('the best few are the start of the whole ranking, and the total is the same', async () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'b', '1', ' '), maxLength: 3 });
  const fields = fc.record({ isin: text, name: text, kind: fc.constantFrom('EQUITY', 'OPTION') });
  const property = fc.asyncProperty(fc.array(fields, { maxLength: 90, size: 'max' }), text, async (all, query) => {
    const catalogue = catalogueOf(...all.map((each, n) => listing(`x:${n % 70}`, each)));
    const [few, whole] = [await catalogue.search(query, 2), await catalogue.search(query, 100)];
    expect(few).toEqual({ total: whole.instruments.length, instruments: whole.instruments.slice(0, 2) });
    const kept = new Map(all.map(({ isin, name }, n) => [n % 70, `${n % 70} ${isin} ${name}`]));
    expect(whole.total).toBe(
      [...kept.values()].filter((one) => query.split(' ').every((word) => one.includes(word))).length,
    );
  });
  await fc.assert(property, { seed: 2, numRuns: 200 });
});

test('past its limit it takes no new instrument, says so, and still takes changes', async () => {
  const catalogue = catalogueOf(...Array.from({ length: 101 }, (_, n) => listing(`a:${n}`)));
  catalogue.set(listing('a:0', { name: 'Changed' }), DAY);
  expect([catalogue.size, catalogue.fullSince !== null, await catalogue.ids('changed')]).toEqual([100, true, ['a:0']]);
});

test('any name is found by itself', async () => {
  const property = fc.asyncProperty(fc.string({ unit: 'grapheme' }), async (text) => {
    expect(await catalogueOf(listing('a:1', { name: `x${text}` })).ids(`x${text}`)).toEqual(['a:1']);
  });
  await fc.assert(property, { seed: 1, numRuns: 500 });
});

test('once full, a later day takes the place of what has gone unlisted for longest', async () => {
  const catalogue = catalogueOf(...Array.from({ length: 101 }, (_, n) => listing(`a:${n}`)));
  catalogue.set(listing('a:7'), '2026-01-06');
  catalogue.set(listing('b:1'), '2026-01-07');
  expect([await catalogue.ids(''), catalogue.fullSince]).toEqual([['a:7', 'b:1'], null]);
});

test('searches give other work a turn as they go, and past their limit are refused', async () => {
  const catalogue = new Catalogue({ instruments: Infinity, searches: 4 });
  for (let n = 0; n < 3 * SCANNED_A_TURN; n++) catalogue.set(listing(`a:${n}`), DAY);
  const searches = Promise.all([1, 2, 3, 4].map(() => catalogue.search('a', 1)));
  await expect(catalogue.search('a', 1)).rejects.toThrow('4 searches are waiting');
  // Between the twelve slices.
  let turns = 0;
  while (!(await Promise.race([searches, new Promise((resolve) => setImmediate(resolve))]))) turns++;
  expect(turns).toBeGreaterThanOrEqual(11);
  expect(await catalogue.search('a', 1)).toMatchObject({ total: 3 * SCANNED_A_TURN });
});
