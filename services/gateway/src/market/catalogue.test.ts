import fc from 'fast-check';
import { Catalogue } from './catalogue';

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
  const catalogue = new Catalogue(100);
  for (const each of listings) catalogue.set(each);
  return Object.assign(catalogue, {
    ids: (query, limit = 20) => catalogue.search(query, limit).instruments.map(({ instrumentId }) => instrumentId),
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
])('%s is found by "%s"', (name, query) => {
  expect(catalogueOf(listing('a:1', { name }), listing('a:2', { name: 'Other' })).ids(query)).toEqual(['a:1']);
});

test('a whole field comes first, then starts; shares before derivatives; the expired last', () => {
  const catalogue = catalogueOf(
    listing('a:6', { name: 'Corsair' }),
    listing('a:5', { name: 'Blue Air' }),
    listing('a:4', { name: 'Airline', expiry: '2001-01' }),
    listing('a:3', { name: 'Airline', kind: 'WARRANT' }),
    listing('a:2', { name: 'Airline' }),
    listing('a:1', { name: 'Zeppelin', mnemonic: 'AIR' }),
  );
  expect(catalogue.ids('air')).toEqual(['a:1', 'a:2', 'a:3', 'a:4', 'a:5', 'a:6']);
  expect(catalogue.search('air', 2)).toMatchObject({
    total: 6,
    instruments: [{ mnemonic: 'AIR' }, { name: 'Airline' }],
  });
});

test('an option is found by its terms, and a renamed instrument only by its new name', () => {
  const option = (id, strike) =>
    listing(id, { name: 'Idx', expiry: '2099-03-20', optionType: 'PUT', strike, strikeDecimals: 2 });
  const catalogue = catalogueOf(option('a:1', '750000'), option('a:2', '760000'), listing('a:3', { name: 'Old' }));
  catalogue.set(listing('a:3', { name: 'New' }));
  expect(['idx 2099-03 7600 put', 'old', 'new', '.*'].map((query) => catalogue.ids(query))).toEqual([
    ['a:2'],
    [],
    ['a:3'],
    [],
  ]);
});

test('past its limit it takes no new instrument, says so, and still takes changes', () => {
  const catalogue = catalogueOf(...Array.from({ length: 101 }, (_, n) => listing(`a:${n}`)));
  catalogue.set(listing('a:0', { name: 'Changed' }));
  expect([catalogue.size, catalogue.fullSince !== null, catalogue.ids('changed')]).toEqual([100, true, ['a:0']]);
});

test('any name is found by itself', () => {
  const property = fc.property(fc.string({ unit: 'grapheme' }), (text) => {
    expect(catalogueOf(listing('a:1', { name: `x${text}` })).ids(`x${text}`)).toEqual(['a:1']);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
