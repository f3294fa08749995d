import { setImmediate } from 'node:timers/promises';
import { PcapWriter } from '@tickbridge/capture';
import type { Simulation } from '../simulation';
import { asDatagrams } from './datagrams';
import type { ChannelConfig } from './destinations';

/** Between so many steps, signals get their turn. */
const STEPS_AT_A_TIME = 4096;

/** Runs the simulation as fast as it can, into a pcap. `signal` ends the day early. Returns the datagrams written. */
export async function writeCapture(
  simulation: Simulation,
  channels: readonly ChannelConfig[],
  path: string,
  signal?: AbortSignal,
): Promise<number> {
  const writer = new PcapWriter(path);
  let written = 0;
  simulation.listeners.onDelivery = asDatagrams(channels, (datagram) => {
    writer.write(datagram);
    written++;
  });
  try {
    for (let steps = 1; simulation.step(); steps++) {
      if (steps % STEPS_AT_A_TIME > 0) continue;
      await setImmediate();
      if (signal?.aborted) simulation.stop();
    }
  } finally {
    writer.close();
  }
  return written;
}
