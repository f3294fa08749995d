import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadConfig } from '@tickbridge/config';
import { runCli } from '../support/cli';
import { scratchDirectories } from '../support/scratch';
import { describeShared, sharedPath } from '../support/shared';
import { simulatedCapture } from './simulated-capture';

const scratch = scratchDirectories();
const ADDRESS = /\d+\.\d+\.\d+\.\d+/;

async function verified(...args: string[]) {
  const { code, stdout } = await runCli(['verify', '--json', ...args]);
  const report = JSON.parse(stdout);
  const compared = Object.fromEntries(report.checks.map(({ check, compared }) => [check, compared]));
  return { code, report, compared, examples: report.checks.flatMap(({ examples }) => examples) };
}

describeShared('days that another encoder wrote', () => {
  it.each([
    ['clean', 'mdg', ['snapshots', 'statuses', 'bbo', 'summaries']],
    ['late-start', 'mdg', ['snapshots', 'statuses', 'bbo', 'summaries']],
    ['lossy', 'mdg', ['snapshots', 'statuses', 'bbo', 'summaries']],
    ['mdg-2017', 'mdg-2017', ['bbo', 'reports', 'decimals', 'ticks']],
    ['utp-clean', 'utp', ['snapshots', 'changes', 'ticks', 'phases']],
  ])('%s passes', async (day, feed, checks) => {
    const { code, report, compared, examples } = await verified(sharedPath('data', 'days', `${day}.pcap.gz`));
    expect([code, examples]).toEqual([0, []]);
    for (const check of checks) expect(compared[check]).toBeGreaterThan(20);
    expect(new Set(report.readings.map((reading) => reading.feed))).toEqual(new Set([feed]));
  });

  it('the real packets confirm one reading, and give away neither their address nor their prices', async () => {
    const { code, stdout, stderr } = await runCli(['verify', sharedPath('data', 'real-packets')]);
    expect(code).toBe(0);
    expect(stdout).toContain('id: 10089');
    expect(stdout + stderr).not.toMatch(new RegExp(`${ADDRESS.source}|30905`));
    expect(stdout.match(/^ {2}confirmed.*/gm)).toEqual([expect.stringContaining('mdg: execution summaries (1)')]);
  });
});

describe('a day with every quirk and fault', () => {
  let day;
  beforeAll(async () => {
    day = await simulatedCapture(
      scratch(),
      '--duration 30 --rate 80 --mirror --slow --bbo --retail --quirks all --faults harsh --wholesale',
    );
  });

  it('passes, and lists what is not known', async () => {
    const [xml] = day.standingData;
    const odd = '<Colour>7</Colour><ParValue>45.67</ParValue><PriceDecimals>';
    writeFileSync(xml, readFileSync(xml, 'utf8').replace('<PriceDecimals>', odd));
    const { code, report, compared, examples } = await verified(...day.files, '--standing-data', xml);
    expect([code, examples]).toEqual([0, []]);
    for (const check of ['snapshots', 'bbo', 'channels', 'reports']) expect(compared[check]).toBeGreaterThan(100);
    expect(report.unknown.map(({ name }) => name)).toEqual(
      expect.arrayContaining([
        'XML element Colour',
        'template 1999, on channel 10089',
        'schema version 999, on channel 10091',
      ]),
    );
    expect(report.notes.join()).toContain('<ParValue>');
    expect(JSON.stringify(report)).not.toMatch(new RegExp(`${ADDRESS.source}|45\\.67`));
  });

  it('prints a config that loads, with the snapshot channel that two speeds share', async () => {
    const { stdout } = await runCli(['verify', ...day.files, '--addresses']);
    const [ours, theirs] = [join(scratch(), 'ours.yaml'), join(scratch(), 'theirs.yaml')];
    writeFileSync(ours, stdout.slice(stdout.indexOf('# The config')));
    const flags = '--print-config --mirror --slow --bbo --retail'.split(' ');
    writeFileSync(theirs, (await runCli(['simulate', ...flags])).stdout);
    const addresses = (path: string) =>
      JSON.stringify(loadConfig(path).channels, ['protocol', 'id', 'lines', 'snapshot', 'group', 'port']);
    expect(addresses(ours)).toEqual(addresses(theirs));

    // The simulator's config has its repeated channels publish nothing.
    const { code, compared } = await verified(...day.files, '--config', theirs);
    expect([code, compared.channels > 100]).toEqual([0, true]);
  });

  it('exits 1 on a difference, and says where', async () => {
    const ticks = join(scratch(), 'ticks.csv');
    writeFileSync(ticks, 'TickSizeIndexID,FromPrice,TickSize\n1,0,0.07\n');
    const { code, stdout } = await runCli(['verify', ...day.files, '--standing-data', ticks]);
    expect(code).toBe(1);
    expect(stdout).toMatch(
      /DIFFERS +levels against tick sizes .*\n +2026\S+ channel \d+ optiq:\d+ emm 1: a level lies between two ticks\n/,
    );
    expect(stdout).toMatch(/CONTRADICTED +mdg: tick tables/);
  });
});

it('uses snapshots that were taken before the last one ended', async () => {
  const { files } = await simulatedCapture(scratch(), '--duration 30 --rate 40 --quirks trailing-snapshots');
  const { code, report } = await verified(...files);
  const { begun, used } = report.channels[0].snapshots;
  expect([code, begun > 15, begun - used <= 2]).toEqual([0, true, true]);
});

it('passes a UTP day with faults', async () => {
  const { files } = await simulatedCapture(
    scratch(),
    '--protocol utp --mirror --seed 2 --duration 40 --rate 80 --faults harsh',
  );
  const { code, compared, examples } = await verified(...files);
  expect([code, examples, compared.statistics > 0, compared.channels > 100]).toEqual([0, [], true, true]);
});

it('lists the readings, and refuses to pass nothing', async () => {
  expect((await runCli(['verify', '--readings'])).stdout).toMatch(/^mdg: pegs\n {2}A pegged order/m);
  expect(await runCli(['verify'])).toMatchObject({ code: 2, stdout: '' });
  expect(await runCli(['verify', __filename])).toMatchObject({ code: 1, stdout: '' });
});
