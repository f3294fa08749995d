import { archive, parquet } from './archive';
import { backfill, consumers, replay, simulate } from './commands';
import { depth } from './depth';
import { history } from './history';
import { latency } from './latency';
import { idle, line, soak } from './line';
import { scaling, stock, throughput } from './replays';
import { flood, month, size } from './size';

/** In the order in which they run: the replays warm the broker for the live rows. */
export const ROWS = {
  depth,
  simulate,
  backfill,
  history,
  throughput,
  stock,
  replay,
  consumers,
  parquet,
  archive,
  scaling,
  latency,
  line,
  idle,
  size,
  month,
  flood,
  soak,
};

export type RowName = keyof typeof ROWS;

export const LIVE_ROWS: readonly RowName[] = ['latency', 'line', 'idle', 'size', 'month', 'flood', 'soak'];
