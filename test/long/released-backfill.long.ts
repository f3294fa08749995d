import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { PcapWriter, readCaptures } from '@tickbridge/capture';
import { streamEvents } from '@tickbridge/client';
import { eventsUnder, finalLevels, fromFeed, save } from '../history/output';
import { writeDay } from '../history/simulated-day';
import { runCli } from '../support/cli';
import { runProgram } from '../support/program';
import { builtRelease, releaseObstacle } from '../support/release';
import { scratchDirectories } from '../support/scratch';
import { servers, uniquePrefix } from '../support/servers';
import { describeUnless } from '../support/skip';

jest.setTimeout(600_000);
const scratch = scratchDirectories();
const FACTS = ['trades', 'trade-reports', 'notices'];

describeUnless(releaseObstacle(), 'a day of captures that the release has loaded', () => {
  let day: Awaited<ReturnType<typeof writeDay>>;
  const clean = scratch();
  beforeAll(async () => {
    day = await writeDay(scratch(), { seed: 3, durationSeconds: 20 });
    await runCli(['backfill', day.raw, '--out', clean]);
  });

  async function loadAcrossUpgrade(sink: string[]) {
    const [input, bytes] = [scratch(), readFileSync(day.capture)];
    const command = ['backfill', input, ...sink];
    save(join(input, basename(day.capture)), bytes.subarray(0, bytes.length / 2));
    const released = await runProgram(process.execPath, [join(await builtRelease(), 'bin/tickbridge.js'), ...command]);
    expect(released.stderr).toMatch(/gave [\d,]{5,} new events/);
    save(join(input, basename(day.capture)), bytes);
    expect(await runCli(command)).toMatchObject({ code: 0 });
    expect(await runCli(command)).toMatchObject({ code: 0, stderr: expect.stringContaining('gave 0 new events') });
  }

  it('and left unfinished is finished in a directory, with each fact once and the same books', async () => {
    const out = scratch();
    await loadAcrossUpgrade(['--out', out]);
    expect(fromFeed(out, FACTS)).toEqual(fromFeed(clean, FACTS));
    expect(finalLevels(out)).toEqual(finalLevels(clean));
  });

  it('doubles no fact of a whole day when a second capture of it comes', async () => {
    const [input, out] = [scratch(), scratch()];
    const command = ['backfill', input, '--out', out];
    save(join(input, basename(day.capture)), readFileSync(day.capture));
    await runProgram(process.execPath, [join(await builtRelease(), 'bin/tickbridge.js'), ...command]);
    const before = fromFeed(out, FACTS);
    expect(before[1].length).toBeGreaterThan(100);
    const writer = new PcapWriter(join(input, 'line-b_20260105'));
    await readCaptures([day.capture], { onDatagram: (each) => void (each.port % 2 === 1 && writer.write(each)) });
    writer.close();
    expect(await runCli(command)).toMatchObject({ code: 0, stderr: expect.stringContaining('2 files') });
    expect(fromFeed(out, FACTS)).toEqual(before);
  });

  it('and left unfinished is finished in Kafka, with each trade once', async () => {
    const prefix = uniquePrefix();
    await loadAcrossUpgrade(['--kafka', servers().kafka, '--registry', servers().registry, '--prefix', prefix]);
    const places = (trades) => trades.map(({ channel, sequence, index }) => `${channel} ${sequence} ${index}`).sort();
    const where = { kafka: { brokers: [servers().kafka] }, registry: { url: servers().registry }, prefix };
    const trades = [];
    for await (const trade of streamEvents(where, 'trades', { from: 'beginning', stopAtEnd: true })) trades.push(trade);
    expect(places(trades)).toEqual(places(eventsUnder(clean, 'trades')));
  });
});
