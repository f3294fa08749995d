import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { PcapWriter } from '@tickbridge/capture';
import { addressOf } from '@tickbridge/multicast';
import { channelConfigs, Simulation, writeCapture } from '@tickbridge/simulator';
import { PROJECT_ROOT } from '../support/root';
import { Tape } from './tape';

export const BENCH_CACHE = join(PROJECT_ROOT, 'node_modules', '.cache', 'bench');
export const CHANNELS = channelConfigs({ multicast: true });
const MORNING_MILLIS = Date.UTC(2026, 0, 5, 1);
const FULL_DAY = { seed: 1, instruments: 5000, rate: 100_000, durationSeconds: 4 };

export interface Day {
  name: string;
  capture: string;
  /** How many times round it takes for a replay to outweigh its start. */
  rounds: number;
}

export async function benchDays(): Promise<Day[]> {
  const full = join(BENCH_CACHE, `day-${Object.values(FULL_DAY).join('-')}.pcap`);
  if (!existsSync(full)) {
    console.error('Simulating a day of full packets, once.');
    mkdirSync(BENCH_CACHE, { recursive: true });
    await writeCapture(new Simulation(FULL_DAY), CHANNELS, `${full}.part`);
    renameSync(`${full}.part`, full);
  }
  const days = [{ name: 'full packets', capture: full, rounds: 1 }];
  const hour = join(PROJECT_ROOT, '..', 'shared', 'data', 'days', 'clean-hour.pcap.gz');
  if (existsSync(hour)) days.push({ name: 'clean-hour', capture: hour, rounds: 5 });
  else console.error('Skipping clean-hour: ../shared/data is absent.');
  return days;
}

/** Writes a day's real-time channels, on both lines, as many times round as asked. */
export async function writeRounds({ capture }: Day, rounds: number, path: string): Promise<string> {
  const tape = await Tape.load(capture);
  const lines = new Map(
    CHANNELS.map(({ id, lines }) => [id, lines.map(({ group, port }) => ({ address: addressOf(group), port }))]),
  );
  const length = tape.takes[tape.takes.length - 1].millis + 1;
  const writer = new PcapWriter(path);
  for (let round = 0; round < rounds; round++) {
    for (const take of tape.takes) {
      const millis = MORNING_MILLIS + round * length + take.millis;
      const { bytes, channel } = tape.next(millis);
      const [seconds, nanos] = [Math.floor(millis / 1000), Math.floor((millis % 1000) * 1e6)];
      for (const { address, port } of lines.get(channel) ?? [])
        writer.write({ seconds, nanos, bytes, start: 0, end: bytes.length, address, port });
    }
  }
  writer.close();
  return path;
}
