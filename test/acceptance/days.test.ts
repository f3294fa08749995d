import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fillCache } from '../../deploy/local-stack';
import { runCli } from '../support/cli';
import { describeInNamespace, runInNamespace } from '../support/namespace';
import { spawnProgram } from '../support/program';
import { scratchDirectories } from '../support/scratch';
import { describeShared, sharedPath } from '../support/shared';

jest.setTimeout(300_000);

async function expectNoFault(day: string, out: string) {
  const truth = sharedPath('data', 'days', `${day}.truth.jsonl.gz`);
  const { code, stdout } = await spawnProgram('python3', [sharedPath('tools', 'check-books'), truth, out]).result;
  expect(stdout).toMatch(/^0 faults in \d{4,} books, \d{4,} BBOs, \d{3,} trades$/m);
  expect(code).toBe(0);
}

const rows = (out: string, name: string) =>
  readFileSync(join(out, `${name}.jsonl`), 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

describeShared('trading days with known answers', () => {
  const scratch = scratchDirectories();

  it.each(['clean', 'clean-hour', 'late-start', 'lossy', 'mdg-2017'])('%s replays with no fault', async (day) => {
    const out = scratch();
    expect((await runCli(['replay', sharedPath('data', 'days', `${day}.pcap.gz`), '--out', out])).code).toBe(0);
    await expectNoFault(day, out);
    const gaps = rows(out, 'md.feed').filter(({ action }) => action === 'GAP');
    expect(gaps.length > 0).toBe(['late-start', 'lossy'].includes(day));
  });

  it('the real packets give one trade, a BBO whose ask is unknown, and no trusted depth', async () => {
    const out = scratch();
    const files = ['trade-and-book', 'order-update', 'health-status'].map((name) =>
      sharedPath('data', 'real-packets', `${name}.pcap`),
    );
    expect((await runCli(['replay', ...files, '--out', out])).code).toBe(0);
    expect(rows(out, 'md.trades')).toMatchObject([
      {
        instrumentId: 'optiq:2274236',
        emm: 1,
        tradingDay: '2023-08-03',
        channel: 10089,
        sequence: String(389404 * 65536),
        marketSequence: '807918',
        price: '3090500000',
        quantity: '500',
        aggressor: 'SELL',
        eventTime: '1691061404334437263',
        priceDecimals: null,
      },
    ]);
    expect(rows(out, 'md.bbo')).toMatchObject([
      {
        marketSequence: '807920',
        bidPrice: '3090500000',
        bidQuantity: '685',
        bidOrders: 3,
        askPrice: null,
        askQuantity: null,
      },
    ]);
    expect(() => rows(out, 'md.depth')).toThrow(/ENOENT/);
    expect(rows(out, 'md.prices').map(({ priceTypeCode }) => priceTypeCode)).toEqual([15, 14, 102, 101]);
  });

  describeInNamespace('over multicast', () => {
    it('clean, sent into ingest and read back from Kafka and Redis, has no fault', async () => {
      await fillCache();
      const out = scratch();
      const capture = sharedPath('data', 'days', 'clean.pcap.gz');
      const { code, stderr } = await runInNamespace(join(__dirname, 'multicast-day.ts'), [capture, out]);
      expect(code === 0 ? '' : stderr).toBe('');
      await expectNoFault('clean', out);
      expect(rows(out, 'books').every(({ closed, position }) => closed && position.topic === 'md.depth')).toBe(true);
    });
  });
});
