import { Random } from '../random';

/** Seconds, counted from the start of each day. */
export interface Window {
  from: number;
  seconds: number;
}

/** Those that come by chance cease at each day's close, so that a handler can end the day in step. */
export interface Faults {
  /** Chances for each packet on each line. */
  loss: number;
  repeat: number;
  reorder: number;
  corrupt: number;
  /** Chances for each packet, on both lines at once. */
  lossBoth: number;
  late: number;
  /** Chances for each snapshot. */
  lostSnapshots: number;
  outdatedSnapshots: number;
  /** How far line B is behind line A. */
  lagMillis: number;
  deadA: Window | null;
  deadB: Window | null;
  silence: Window | null;
  /** Nothing is heard for so long after the first day's start. */
  lateStartSeconds: number;
  /** The publisher restarts about this often while the market is open. */
  restartSeconds: number | null;
  /** UTP's primary TCP servers are down, and the secondaries serve. */
  primaryDown: Window | null;
}

export const NO_FAULTS: Faults = {
  loss: 0,
  repeat: 0,
  reorder: 0,
  corrupt: 0,
  lossBoth: 0,
  late: 0,
  lostSnapshots: 0,
  outdatedSnapshots: 0,
  lagMillis: 0,
  deadA: null,
  deadB: null,
  silence: null,
  lateStartSeconds: 0,
  restartSeconds: null,
  primaryDown: null,
};

const LOSSY = { loss: 0.005, repeat: 0.01, reorder: 0.01, corrupt: 0.002, lossBoth: 0.0003, lagMillis: 2 };

export const FAULT_PRESETS: Record<string, Partial<Faults>> = {
  none: {},
  lossy: LOSSY,
  harsh: {
    ...LOSSY,
    loss: 0.02,
    lossBoth: 0.001,
    late: 0.0005,
    lostSnapshots: 0.2,
    outdatedSnapshots: 0.15,
    lagMillis: 40,
    restartSeconds: 15,
  },
};

/** Whether a packet may fail to arrive in time on both lines. */
export function canLose(faults: Faults): boolean {
  const { loss, corrupt, lossBoth, late, lateStartSeconds, silence, deadA, deadB } = faults;
  return loss + corrupt + lossBoth + late + lateStartSeconds > 0 || silence !== null || (deadA ?? deadB) !== null;
}

/** A mix for a day of so many seconds' trading. Each fault is often left out, so that none always hides another. */
export function faultsOfSeed(seed: number, seconds: number): Faults {
  const random = new Random(seed, 'faults');
  const upTo = (most: number): number => (random.chance(0.5) ? random.fraction() * most : 0);
  const window = (): Window | null =>
    random.chance(0.15) ? { from: random.fraction() * seconds, seconds: 1 + random.fraction() * 6 } : null;
  return {
    loss: upTo(0.04),
    repeat: upTo(0.05),
    reorder: upTo(0.05),
    corrupt: upTo(0.02),
    lossBoth: upTo(0.005),
    late: upTo(0.005),
    lostSnapshots: upTo(0.5),
    outdatedSnapshots: upTo(0.5),
    lagMillis: upTo(100),
    deadA: window(),
    deadB: window(),
    silence: window(),
    lateStartSeconds: random.chance(0.25) ? random.fraction() * seconds : 0,
    restartSeconds: random.chance(0.4) ? 2 + (0.15 + 0.85 * random.fraction()) * seconds : null,
    primaryDown: window(),
  };
}
