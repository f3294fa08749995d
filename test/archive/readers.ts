import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { channelConfigs, Simulation, writeCapture } from '@tickbridge/simulator';
import { runCli } from '../support/cli';
import { outputOf } from '../support/program';

/** Replays a day in both formats, and has each library compare them. */
export async function expectExactIn(directory: string, python: string, libraries: string[], env = {}) {
  const capture = join(directory, 'day.pcap');
  await writeCapture(new Simulation({ instruments: 30, rate: 500, durationSeconds: 4 }), channelConfigs(), capture);
  for (const format of ['jsonl', 'parquet']) {
    expect(await runCli(['replay', capture, '--out', directory, '--format', format])).toMatchObject({ code: 0 });
  }
  // What a float would get wrong: ids above 2^53, in a column that has nulls.
  const orders = readFileSync(join(directory, 'md.orders.jsonl'), 'utf8');
  expect([/"orderId":"\d{17}/.test(orders), orders.includes('"orderId":null')]).toEqual([true, true]);
  expect(orders).toMatch(/"eventTime":"\d{18}[1-9]"/);
  const said = await outputOf(python, [join(__dirname, 'readers.py'), directory, ...libraries], {
    cwd: directory,
    env,
  });
  const counts = JSON.parse(said);
  expect(Math.min(counts['md.orders'], counts['md.depth'], counts['md.trades'])).toBeGreaterThan(50);
}
