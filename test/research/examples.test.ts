import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { blocksOf, pathWithCommand } from '../guide/manual';
import { outputOf } from '../support/program';
import { researchPython } from '../support/python';
import { PROJECT_ROOT } from '../support/root';
import { scratchDirectories } from '../support/scratch';
import { simulatedDay } from './archived-day';

const SHARE = 'optiq:1000001';
const scratch = scratchDirectories();
let truth, run, cwd;

beforeAll(async () => {
  cwd = scratch();
  ({ truth } = await simulatedDay(cwd, { seed: 1, rate: 60, durationSeconds: 20 }));
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(PROJECT_ROOT, join(cwd, 'node_modules/tickbridge'));
  const env = { PATH: [dirname(await researchPython()), pathWithCommand(cwd)].join(delimiter), MPLBACKEND: 'agg' };
  run = (program, ...args) => outputOf(program, args, { cwd, env });
}, 900_000);

test("the page's commands and its program work as they are written", async () => {
  const blocks = (language) => blocksOf('history.md', language);
  const output = await run('sh', '-ec', blocks('sh').join(''));
  expect(output).toMatch(/optiq:1000001 .*\n\n\[1 rows x 20 columns\]\n[^]*"bidPrice10"[^]*\nLIVE {2}last event/);
  const [{ volume }] = truth.bars(SHARE, 60_000_000_000n);
  const kinds = "import pandas; bar = pandas.read_parquet('bars.parquet'); print(bar.start.dtype, bar.volumeRaw[0])";
  expect(await run('python', '-c', kinds)).toBe(`datetime64[ns, UTC] ${volume}\n`);
  expect(await run(process.execPath, '--input-type=module', '-e', blocks('js')[0])).toMatch(/vwap: [^]*state: 'LIVE'/);
});

test("the archive's page gives a data frame of trades", async () => {
  const output = await run('sh', '-ec', `mkdir own-day && cd own-day\n${blocksOf('archive.md')[0]}`);
  expect(output).toMatch(/optiq:1000000 [^]*optiq:4000000003 [^]*\[\d+ rows x \d+ columns\]/);
});

test("research.py gives the engine's volume and spreads, and a plot", async () => {
  const output = await run('python', join(PROJECT_ROOT, 'examples/research/research.py'), 'day.pcap', 'ZAAAA');
  const bars = truth.bars(SHARE, 5_000_000_000n);
  const volume = bars.reduce((sum, bar) => sum + bar.volume, 0n);
  expect(output).toContain(`bars: ${bars.length} of ${bars.length} are sure, with a volume of ${volume}\n`);
  const figure = (name) => Number(new RegExp(`${name} spread: (.*)`).exec(output)[1]);
  // The feed has the morning's book half a second before the engine first changes it.
  expect(figure('quoted') / truth.meanSpread(SHARE)).toBeCloseTo(1e-4, 5);
  let [paid, size] = [0, 0];
  for (const { time, price, quantity, aggressor } of truth
    .standing(SHARE)
    .filter(({ type }) => type === 'CONTINUOUS')) {
    const { bids, asks } = truth.bookAt(SHARE, time - 1n);
    paid += Number((2n * price - bids[0].price - asks[0].price) * quantity) * (aggressor === 'BUY' ? 1 : -1);
    size += Number(quantity);
  }
  expect(figure('effective')).toBeCloseTo(paid / size / 1e4, 5);
  expect(readFileSync(join(cwd, 'research.png')).toString('latin1', 1, 4)).toBe('PNG');
});
