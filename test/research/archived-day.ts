import { join } from 'node:path';
import { channelConfigs, Simulation, type SimulationOptions, writeCapture } from '@tickbridge/simulator';
import { runCli } from '../support/cli';
import { TrueDay } from './true-day';

/** Simulates a day into a capture, and replays that into an archive. */
export async function archivedDay(folder: string, options: SimulationOptions) {
  const [capture, directory] = [join(folder, 'day.pcap'), join(folder, 'archive')];
  const truth = new TrueDay();
  const settings = { startMillis: Date.UTC(2026, 0, 5, 8), instruments: 6, ...options };
  await writeCapture(new Simulation(settings, { ...truth.listeners }), channelConfigs(), capture);
  expect(await runCli(['replay', capture, '--out', directory, '--format', 'parquet'])).toMatchObject({ code: 0 });
  return { truth, capture, archive: { directory } };
}
