import { fingerprint } from './fingerprint';

test('the fingerprints that published ids hold never change', () => {
  const terms = [
    { priceText: '12.50', quantityText: '100', notional: 1250n },
    { priceText: '-2147483648.1', quantityText: 'PNDG' },
    { price: 5n, quantity: 0n },
    {},
  ];
  expect(terms.map(fingerprint)).toEqual([23_708_343, 233_902_032, 939_563_680, 745_630_883]);
});
