import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ArchiveSink, listFiles } from '@tickbridge/archive';
import { avroTypeOf, batchFrom, toExactJson, TOPICS } from '@tickbridge/events';
import { channelConfigs, Simulation, writeCapture } from '@tickbridge/simulator';
import { DEPTH } from '../../libs/archive/src/testing/events';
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
  const counts = await compare(directory, python, libraries, env);
  expect(Math.min(counts['md.orders'], counts['md.depth'], counts['md.trades'])).toBeGreaterThan(50);
}

/** The same for a file that has net changes between its row groups. */
export async function expectBusyBookIn(directory: string, python: string, libraries: string[], env = {}) {
  const levelsOf = (at) => [{ side: 'BID', price: BigInt(at % 9), quantity: BigInt(at), orders: 1 }];
  const events = Array.from({ length: 33_000 }, (_, at) => ({ ...DEPTH, receiveTime: 1n, levels: levelsOf(at) }));
  const [{ number }, type] = [TOPICS.find(({ topic }) => topic === 'depth'), avroTypeOf('depth')];
  const sink = await ArchiveSink.open({ directory, prefix: 'md', source: 'replay', topics: TOPICS });
  sink.write(batchFrom((log) => events.forEach((event) => log.appendEncoded(number, type.toBuffer(event)))));
  await sink.close();
  const [path] = await listFiles(directory, 'md', 'depth', DEPTH.tradingDay);
  expect(readFileSync(path).includes('"netChanges":{"0":')).toBe(true);
  writeFileSync(join(directory, 'md.depth.jsonl'), events.map((event) => `${toExactJson(event)}\n`).join(''));
  expect(await compare(directory, python, libraries, env)).toEqual({ 'md.depth': events.length });
}

async function compare(cwd: string, python: string, libraries: string[], env) {
  return JSON.parse(await outputOf(python, [join(__dirname, 'readers.py'), cwd, ...libraries], { cwd, env }));
}
