import { decodeCheckpoint, encodeCheckpoint } from './checkpoint';

const FORMAT_1 =
  '{"format":1,"run":"a","term":5,"batch":9,"queueEmpty":true,"closing":false,"time":7,' +
  '"ranges":[{"channel":3,"floor":[8,0],"epochs":[{"tradingDay":10,"epoch":1,"packets":[1,4,6,4294967300]}]}]}';

const decode = (text: string) => decodeCheckpoint(Buffer.from(text), 'offset 4 of topic l');

test('format 1 is read and written as it was released, and unknown fields are passed over', () => {
  const checkpoint = decode(FORMAT_1.replace('"run"', '"later":1,"run"'));
  expect([4, 5, 2 ** 32].map((packet) => checkpoint.ranges.holds(3, 10, 1, packet))).toEqual([true, false, true]);
  expect(JSON.parse(String(encodeCheckpoint(checkpoint)))).toEqual({
    ...JSON.parse(FORMAT_1),
    resigning: false,
    channels: [],
  });
});

test("keeps a run's send times", () => {
  const stored = FORMAT_1.replace('"packets"', '"sent":{"from":20,"until":60,"last":6},"packets"');
  expect(decode(String(encodeCheckpoint(decode(stored)))).ranges.runs(3, 10)).toEqual([
    { epoch: 1, lowest: 1, sent: { from: 20, until: 60, last: 6 } },
  ]);
});

test.each([
  ['{"format":3}', 'offset 4 of topic l has format 3'],
  ['hello', 'offset 4 of topic l is not JSON'],
  ['null', 'is damaged'],
  [FORMAT_1.replace('1,4,6', '1,6,4'), 'ranges.0.epochs.0.packets: must be rising pairs'],
])('refuses %s', (text, message) => {
  expect(() => decode(text)).toThrow(message);
});
