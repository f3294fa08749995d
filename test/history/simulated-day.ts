import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { channelConfigs, Simulation, type SimulationOptions, writeCapture } from '@tickbridge/simulator';
import { HistoryWriter } from './history-writer';
import { zipped } from './output';

/** One simulated day twice over: as an MDG capture in `raw`, and as zipped NextHistory files in `csv`. */
export async function writeDay(directory: string, options: SimulationOptions) {
  const [raw, csv] = ['raw', 'csv'].map((name) => join(directory, name));
  for (const folder of [raw, csv]) mkdirSync(folder, { recursive: true });
  const simulation = new Simulation(options);
  const writer = new HistoryWriter(simulation);
  simulation.listeners.onMarketEvent = (event) => writer.hear(event);
  const capture = join(raw, 'mdg.127.0.0.1.20260105.gz');
  await writeCapture(simulation, channelConfigs(), capture);
  for (const [name, text] of writer.files()) writeFileSync(join(csv, `${name}.zip`), await zipped(name, text));
  return { raw, csv, capture, instruments: simulation.universe.traded };
}

/** The same day as a UTP-MD capture. */
export async function writeUtpDay(directory: string, options: SimulationOptions) {
  const capture = join(directory, 'utp.pcap');
  await writeCapture(new Simulation({ ...options, protocol: 'utp' }), channelConfigs({ protocol: 'utp' }), capture);
  return capture;
}
