import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runCli } from '../support/cli';
import { describeShared, sharedPath } from '../support/shared';

describeShared("a standing-data file of Euronext's equities, replayed with a real packet", () => {
  test('gives each name and ISIN back, and its decimals to the collars and the summary', async () => {
    const shares = readFileSync(sharedPath('data', 'reference', 'euronext-equities-2025-08-19.csv'), 'utf8')
      .split('\n')
      .flatMap((line) => {
        const match = /^"?([^";]+)"?;([A-Z]{2}\w{9}\d);/.exec(line);
        return match === null ? [] : [{ name: match[1].trim(), isin: match[2] }];
      });
    expect(shares.length).toBeGreaterThan(1000);
    const records = shares.map(
      ({ name, isin }, row) =>
        `<StandingDataUnitary><SymbolIndex>${2_274_236 + row}</SymbolIndex><ISINCode>${isin}</ISINCode>` +
        `<FullInstrumentName><![CDATA[${name}]]></FullInstrumentName><PriceDecimals>7</PriceDecimals></StandingDataUnitary>`,
    );
    const out = mkdtempSync(join(tmpdir(), 'standing-data-'));
    const events = (topic: string) =>
      readFileSync(join(out, `md.${topic}.jsonl`), 'utf8')
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line));
    try {
      const file = join(out, 'cash.xml');
      writeFileSync(file, `<File>${records.join('\n')}</File>`);
      const capture = sharedPath('data', 'real-packets', 'trade-and-book.pcap');
      expect(await runCli(['replay', capture, '--standing-data', file, '--out', out])).toMatchObject({ code: 0 });

      expect(events('instruments').map(({ name, isin }) => ({ name, isin }))).toEqual(shares);
      expect(events('notices')).toMatchObject([
        { noticeType: 'EXECUTION_SUMMARY', side: 'BID', price: '3090500000', priceDecimals: 7 },
      ]);
      const collars = events('prices');
      expect(collars.map(({ priceType }) => priceType)).toEqual([
        'DYNAMIC_COLLAR_LOW',
        'DYNAMIC_COLLAR_HIGH',
        'ORDER_COLLAR_LOW',
        'ORDER_COLLAR_HIGH',
      ]);
      expect(collars.map(({ price }) => BigInt(price) > 3_090_500_000n)).toEqual([false, true, false, true]);
    } finally {
      rmSync(out, { recursive: true });
    }
  }, 120_000);
});
