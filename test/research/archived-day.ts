import { join } from 'node:path';
import { channelConfigs, Simulation, type SimulationOptions, writeCapture } from '@tickbridge/simulator';
import { runCli } from '../support/cli';
import { TrueDay } from './true-day';

/** Simulates a day into `day.pcap`. */
export async function simulatedDay(folder: string, options: SimulationOptions) {
  const [capture, truth] = [join(folder, 'day.pcap'), new TrueDay()];
  const settings = { startMillis: Date.UTC(2026, 0, 5, 8), instruments: 6, ...options };
  await writeCapture(new Simulation(settings, { ...truth.listeners }), channelConfigs(), capture);
  return { truth, capture };
}

/** The same, replayed into an archive. */
export async function archivedDay(folder: string, options: SimulationOptions) {
  const [day, directory] = [await simulatedDay(folder, options), join(folder, 'archive')];
  expect(await runCli(['replay', day.capture, '--out', directory, '--format', 'parquet'])).toMatchObject({ code: 0 });
  return { ...day, archive: { directory } };
}
