import { books, depth } from './books';
import { latency } from './latency';
import { burst, idle, line, soak } from './line';
import { memory } from './many-books';
import { cpu, scaling, throughput } from './replays';

/** In the order in which they run: the replays warm the broker for the live rows. */
export const ROWS = { books, depth, throughput, cpu, scaling, line, burst, latency, memory, idle, soak };

export type RowName = keyof typeof ROWS;

export const LIVE_ROWS: readonly RowName[] = ['line', 'burst', 'latency', 'memory', 'idle', 'soak'];
