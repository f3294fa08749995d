import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as client from '@tickbridge/client';
import { TOPICS } from '@tickbridge/events';
import * as oeg from '@tickbridge/optiq-oeg/session';
import { version } from '../../package.json';
import { PRICE, writeEveryTopicCapture } from '../interop/every-topic-capture';
import { outputOf, runProgram } from '../support/program';
import { PROJECT_ROOT } from '../support/root';
import { scratchDirectories } from '../support/scratch';

jest.setTimeout(600_000);

/** Compiled as ESM and as CommonJS. Each line after `right` must be refused, so a type that is `any` fails. */
const CONSUMER = {
  right: [
    "import { followBook, getBook, type TradeEvent } from 'tickbridge/client';",
    'export const quantity = (trade: TradeEvent): bigint | null => trade.quantity;',
    'export const functions: ((...args: never[]) => unknown)[] = [getBook, followBook];',
    "import type { OrderSession } from 'tickbridge/oeg';",
    "export const buy = (session: OrderSession) => session.newOrder({ symbolIndex: 1, side: 'BUY', quantity: 1n });",
  ],
  wrong: [
    'export const rounded = (trade: TradeEvent): number | null => trade.price;',
    'export const book: Promise<string> = getBook();',
    "export const sell = (session: OrderSession) => session.newOrder({ symbolIndex: 1, side: 'SELL', quantity: 1 });",
    'export const answer = async (session: OrderSession) => (await buy(session)).answer;',
  ],
};

/** `source` gives what to install. */
export function describePackage(from: string, source: (scratch: () => string) => Promise<string>) {
  describe(`the package, installed from ${from}`, () => {
    const scratch = scratchDirectories();
    let cwd: string;
    const node = (...args: string[]) => outputOf(process.execPath, args, { cwd });
    const tickbridge = (...args: string[]) => outputOf(join(cwd, 'node_modules/.bin/tickbridge'), args, { cwd });

    beforeAll(async () => {
      cwd = scratch();
      writeFileSync(join(cwd, 'package.json'), '{ "name": "downstream", "private": true }');
      await outputOf('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', await source(scratch)], { cwd });
      writeEveryTopicCapture(join(cwd, 'day.pcap'));
    });

    it('runs the command', async () => {
      expect(await tickbridge('--version')).toBe(`${version}\n`);
      await tickbridge('replay', 'day.pcap', '--out', 'events');
      expect(readFileSync(join(cwd, 'events/md.trades.jsonl'), 'utf8')).toContain('"price":"9007199254740993"');
    });

    it('writes Parquet, which its command and its client read', async () => {
      await tickbridge('replay', 'day.pcap', '--out', 'archive', '--format', 'parquet');
      expect(await tickbridge('history', 'trades', '--archive', 'archive')).toContain(`"${PRICE}"`);
      const script = `import { readHistory } from 'tickbridge/client';
      for await (const { price } of readHistory({ directory: 'archive' }, 'trades')) console.log(price);`;
      expect(await node('--input-type=module', '--eval', script)).toContain(`${PRICE}n`);
    });

    it.each([
      ['client', client, ['getBook', 'followBook']],
      ['oeg', oeg, ['OrderSession', 'SessionError']],
    ])('gives ESM and CommonJS the same tickbridge/%s', async (name, source, some) => {
      const script = `import * as imported from 'tickbridge/${name}';
      import { createRequire } from 'node:module';
      const required = createRequire(process.cwd() + '/')('tickbridge/${name}');
      console.log(JSON.stringify(Object.keys(imported).filter((name) => imported[name] === required[name])));`;
      const names = JSON.parse(await node('--input-type=module', '--eval', script));
      expect(names).toEqual(Object.keys(source).sort());
      expect(names).toEqual(expect.arrayContaining(some));
    });

    it('has types for both that compile, with library checks on', async () => {
      const files = ['consumer.cts', 'consumer.mts'];
      for (const file of files) writeFileSync(join(cwd, file), [...CONSUMER.right, ...CONSUMER.wrong].join('\n'));
      const flags = ['--noEmit', '--strict', '--module', 'node16', '--target', 'es2022', '--skipLibCheck', 'false'];
      const tsc = join(PROJECT_ROOT, 'node_modules/typescript/bin/tsc');
      const { stdout } = await runProgram(process.execPath, [tsc, ...flags, ...files], { cwd });
      const faults = stdout.split('\n').filter((line) => line.includes('error TS'));
      const places = new Set(faults.map((fault) => fault.replace(/^(consumer\.\w+)\((\d+),.*/, '$1:$2')));
      expect([...places]).toEqual(
        files.flatMap((file) => CONSUMER.wrong.map((_, n) => `${file}:${CONSUMER.right.length + n + 1}`)),
      );
    });

    it('holds the schemas and the licence, and no source or development tool', async () => {
      for (const { topic, schema } of TOPICS) {
        const path = await node('--print', `require.resolve('tickbridge/schemas/${topic}.avsc')`);
        expect(JSON.parse(readFileSync(path.trim(), 'utf8'))).toEqual(schema);
      }
      const shipped = readdirSync(join(cwd, 'node_modules/tickbridge')).filter((name) => name !== 'README.md');
      expect(shipped.sort()).toEqual(['LICENSE', 'bin', 'dist', 'package.json', 'schemas']);
      expect(existsSync(join(cwd, 'node_modules/nx'))).toBe(false);
    });
  });
}
