import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { PcapWriter, readCaptures } from '@tickbridge/capture';
import { EventLog, FRAME } from '@tickbridge/events';
import { Market } from '@tickbridge/market';
import { addressOf } from '@tickbridge/multicast';
import { MdgFeed } from '@tickbridge/optiq-mdg';
import { channelConfigs, Simulation, writeCapture } from '@tickbridge/simulator';
import { PROJECT_ROOT } from '../support/root';
import { Tape } from './tape';

export const BENCH_CACHE = join(PROJECT_ROOT, 'node_modules', '.cache', 'bench');
export const CHANNELS = channelConfigs({ multicast: true });
/** A record's Confluent header, and its key. */
const RECORD_OVERHEAD_BYTES = 5 + 'optiq:1000000'.length;
const MORNING_MILLIS = Date.UTC(2026, 0, 5, 1);
const MIXED_DAY = { seed: 1, instruments: 5000, rate: 100_000, durationSeconds: 4 };

export interface Day {
  name: string;
  capture: string;
  /** How many times round it takes for a replay to outweigh its start. */
  rounds: number;
}

export async function benchDays(): Promise<Day[]> {
  const mixed = join(BENCH_CACHE, `day-${Object.values(MIXED_DAY).join('-')}.pcap`);
  if (!existsSync(mixed)) {
    console.error('Simulating the mixed day, once.');
    mkdirSync(BENCH_CACHE, { recursive: true });
    await writeCapture(new Simulation(MIXED_DAY), CHANNELS, `${mixed}.part`);
    renameSync(`${mixed}.part`, mixed);
  }
  const days = [{ name: 'mixed', capture: mixed, rounds: 1 }];
  const hour = join(PROJECT_ROOT, '..', 'shared', 'data', 'days', 'clean-hour.pcap.gz');
  if (existsSync(hour)) days.push({ name: 'clean-hour', capture: hour, rounds: 10 });
  else console.error('Skipping clean-hour: ../shared/data is absent.');
  return days;
}

/** Writes a day's real-time channels, on both lines, as many times round as asked. */
export async function captureOf({ scratch }: { scratch: string }, day: Day, rounds = day.rounds): Promise<string> {
  const path = join(scratch, `${day.name}-${rounds}.pcap`);
  if (existsSync(path)) return path;
  const tape = await Tape.load(day.capture);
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

/** The means of a capture's events. */
export async function weigh(capture: string): Promise<{ recordBytes: number; messagesAnEvent: number }> {
  let [bytes, count] = [0, 0];
  const log = new EventLog((batch) => ([bytes, count] = [bytes + batch.bytes.length, count + batch.count]));
  const feed = new MdgFeed(new Market(log), { discover: true });
  await readCaptures([capture], { onDatagram: (datagram) => void feed.receive(datagram) });
  return {
    recordBytes: Math.round(bytes / count) - FRAME.value + RECORD_OVERHEAD_BYTES,
    messagesAnEvent: feed.status().reduce((sum, { messages }) => sum + messages, 0) / count,
  };
}
