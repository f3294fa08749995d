import { setImmediate, setTimeout } from 'node:timers/promises';
import { MILLISECOND, SECOND } from '../clock';
import type { Simulation } from '../simulation';
import type { UdpSender } from './udp-sender';

/** The simulation waits while so many datagrams are unsent, so that being behind costs time and no memory. */
const MAX_PENDING_DATAGRAMS = 32;
const MAX_STEPS_AT_A_TIME = 1024;
/** It looks for a stop at least this often. */
const LONGEST_SLEEP_MILLIS = 50;

/** Simulated time less the process's. A day that was to start now keeps to the wall clock, so that latencies are true. */
export function offsetOf(simulation: Simulation): number {
  const offset = simulation.now - performance.now() * MILLISECOND;
  const wall = (Date.now() - performance.now()) * MILLISECOND;
  return Math.abs(wall - offset) < 5 * SECOND ? wall : offset;
}

/**
 * Runs the simulation in real time. `signal` ends the day at once. Returns the most that it fell behind, in
 * milliseconds.
 */
export async function sendInRealTime(simulation: Simulation, sender: UdpSender, signal?: AbortSignal): Promise<number> {
  simulation.listeners.onDelivery = (delivery) => sender.send(delivery);
  const offset = offsetOf(simulation);
  let behind = 0;
  while (!sender.failure && (simulation.next < Infinity || sender.pending > 0)) {
    if (signal?.aborted) simulation.stop();
    // After a stop, nothing is left but the last packets and timers that have lapsed.
    const now = signal?.aborted ? Infinity : performance.now() * MILLISECOND + offset;
    if (now < Infinity) behind = Math.max(behind, now - simulation.next);
    for (let steps = 0; steps < MAX_STEPS_AT_A_TIME && sender.pending < MAX_PENDING_DATAGRAMS; steps++) {
      if (simulation.next > now || !simulation.step()) break;
    }
    const wait = (simulation.next - now) / MILLISECOND;
    await (wait > 0 ? setTimeout(Math.min(Math.ceil(wait), LONGEST_SLEEP_MILLIS)) : setImmediate());
  }
  if (sender.failure) throw sender.failure;
  return behind / MILLISECOND;
}
