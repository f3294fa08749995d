/**
 * Rows a second of CPU time, and peak memory, of the built `backfill` command beside csv-parse alone on the same
 * generated ZIP64 file. Kafka is measured too where TICKBRIDGE_TEST_SERVERS names servers.
 *
 *   npx tsx test/bench/backfill.ts [MEGABYTES] [--kind BBO|FOB] [--row-bytes N] [--only csv-parse|out|kafka]
 */
import { createWriteStream, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { parseArgs } from 'node:util';
import { ZipFile } from 'yazl';
import { fileOf, nameOf } from '../../libs/nexthistory/src/testing/files';
import { cliCommand } from '../support/cli';
import { runProgram } from '../support/program';
import { servers, uniquePrefix } from '../support/servers';

const INSTRUMENTS = 2000;

/** Preloaded into each contender. Its CPU time counts every thread, and the start of the process. */
const PROBE = `process.on('exit', () => require('node:fs').writeSync(1, JSON.stringify(process.resourceUsage())));`;

const CSV_PARSE_ALONE = `
  require('yauzl').open(process.argv[1], { lazyEntries: true }, (_, zip) => {
    zip.on('entry', (entry) => zip.openReadStream(entry, (_, stream) =>
      stream.pipe(require('csv-parse').parse({ delimiter: ';', relax_column_count: true })).resume()));
    zip.readEntry();
  });`;

const padded = (value: number, digits: number) => String(value).padStart(digits, '0');
const amrOf = (n: number) => `POGL12609${padded(n % INSTRUMENTS, 5)}C`;

const ROWS = {
  BBO: (n: number) =>
    `B;PAR;DRV;EQU;${amrOf(n)};${7_200_000 + (n % INSTRUMENTS)};${n};202606040700${padded(n % 60_000, 5)};B;` +
    `${n % 89}.${n % 97};${1 + (n % 53)};${90 + (n % 83)}.25;${1 + (n % 47)};`,
  // Each instrument's 50 orders are entered in turn, and then cancelled in turn.
  FOB: (n: number) => {
    const turn = Math.floor(n / INSTRUMENTS);
    const [event, size] = turn % 100 < 50 ? ['New', 1 + (n % 47)] : ['Cancel', 0];
    const [side, price] = turn % 2 ? ['Buy', 100 - (turn % 10)] : ['Sell', 101 + (turn % 10)];
    const time = `:00:00:${padded(n % 1e9, 9)}`;
    const id = `17805312${padded((turn % 50) * INSTRUMENTS + (n % INSTRUMENTS), 11)}`;
    return `${amrOf(n)};${4_200_000_000 + (n % INSTRUMENTS)};Equity;04/06/2026;07${time};09${time};${n};COB;${n};${id};${event};${side};${price}.5;${size}.0;Limit;;;;;;`;
  },
};

async function generate(path: string, kind: keyof typeof ROWS, bytes: number, rowBytes: number): Promise<number> {
  const [header, descriptor, footer] = fileOf(kind, []).split('\n');
  let rows = 0;
  function* chunks() {
    // As wide as the rows, since csv-parse is slowed by a row of another width than the first.
    yield Buffer.from(`${header}${';'.repeat(ROWS[kind](0).split(';').length - 3)}\n${descriptor}\n`);
    for (let written = 0; written < bytes;) {
      const lines = Array.from({ length: 1000 }, () => `${ROWS[kind](rows++).padEnd(rowBytes - 1)}\n`);
      const chunk = Buffer.from(lines.join(''), 'latin1');
      written += chunk.length;
      yield chunk;
    }
    yield Buffer.from(`${footer}\n`);
  }
  const zip = new ZipFile();
  const options = { forceZip64Format: true, compressionLevel: 1 };
  zip.addReadStream(Readable.from(chunks(), { objectMode: false }), `${nameOf(kind)}.csv`, options);
  zip.end({ forceZip64Format: true, comment: '' });
  await pipeline(zip.outputStream, createWriteStream(path));
  return rows;
}

async function main(folder: string) {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      kind: { type: 'string', default: 'BBO' },
      'row-bytes': { type: 'string', default: '120' },
      only: { type: 'string' },
    },
  });
  const megabytes = Number(positionals[0] ?? 100);
  const { kind, only } = values;
  if (!(megabytes > 0) || (kind !== 'BBO' && kind !== 'FOB'))
    throw new Error('Give a size in megabytes, and BBO or FOB.');
  const [file, probe, config] = ['day.csv.zip', 'probe.js', 'config.yaml'].map((name) => join(folder, name));
  writeFileSync(probe, PROBE);
  const rows = await generate(file, kind, megabytes * 1e6, Number(values['row-bytes']));
  console.log(`${kind}, ${megabytes} MB unpacked, ${rows} rows`);

  const backfill = [...cliCommand().slice(1), 'backfill', file];
  const contenders: Record<string, string[]> = {
    'csv-parse': ['-e', CSV_PARSE_ALONE, file],
    out: [...backfill, '--out', join(folder, 'out')],
  };
  if (process.env.TICKBRIDGE_TEST_SERVERS) {
    const { kafka, registry } = servers();
    writeFileSync(config, JSON.stringify({ kafka: { brokers: [kafka], partitions: 3 }, registry: { url: registry } }));
    contenders.kafka = [...backfill, '--config', config, '--prefix', uniquePrefix()];
  }
  let baseline: number | undefined;
  for (const [name, args] of Object.entries(contenders).filter(([each]) => (only ?? each) === each)) {
    const { code, stdout, stderr } = await runProgram(process.execPath, ['--require', probe, ...args]);
    const readAll = name === 'csv-parse' || stderr.includes(`${rows.toLocaleString('en-US')} rows`);
    if (code !== 0 || !readAll) throw new Error(`${name} failed:\n${stderr}`);
    const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stdout);
    const rate = rows / ((userCPUTime + systemCPUTime) / 1e6);
    if (name === 'csv-parse') baseline = rate;
    const ratio = baseline === undefined ? '' : `, ${(rate / baseline).toFixed(2)} of csv-parse`;
    console.log(
      `${name.padEnd(10)}${Math.round(rate)} rows a CPU second${ratio}, peak ${Math.round((maxRSS * 1024) / 1e6)} MB`,
    );
  }
}

const folder = mkdtempSync(join(tmpdir(), 'tickbridge-backfill-'));
void main(folder).finally(() => rmSync(folder, { recursive: true, force: true }));
