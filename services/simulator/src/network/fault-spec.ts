import { OptionError } from '../options';
import { FAULT_PRESETS, type Faults, type Window } from './faults';

const NUMBERS = {
  loss: 'loss',
  'loss-both': 'lossBoth',
  repeat: 'repeat',
  reorder: 'reorder',
  corrupt: 'corrupt',
  late: 'late',
  'lost-snapshots': 'lostSnapshots',
  'outdated-snapshots': 'outdatedSnapshots',
  lag: 'lagMillis',
  'late-start': 'lateStartSeconds',
  restart: 'restartSeconds',
} as const;
const WINDOWS = { 'dead-a': 'deadA', 'dead-b': 'deadB', silence: 'silence', 'primary-down': 'primaryDown' } as const;
const NUMBER = /^(\d+\.?\d*|\.\d+)(e-?\d+)?$/;

const isIn = <T extends object>(table: T, name: PropertyKey): name is keyof T => Object.hasOwn(table, name);

function windowOf(name: string, text: string): Window {
  const parts = text.split('+');
  if (parts.length !== 2 || !parts.every((part) => NUMBER.test(part))) {
    throw new OptionError(`fault ${name} takes FROM+SECONDS, as in ${name}=10+5, not "${text}"`);
  }
  return { from: Number(parts[0]), seconds: Number(parts[1]) };
}

/** Reads a list such as `lossy,restart=30,silence=10+6`. Later items override earlier ones. */
export function parseFaults(spec: string): Partial<Faults> {
  const faults: Partial<Faults> = {};
  for (const item of spec.split(',').map((each) => each.trim())) {
    const [name, ...rest] = item.split('=');
    const value = rest.join('=');
    if (Object.hasOwn(FAULT_PRESETS, item)) {
      Object.assign(faults, FAULT_PRESETS[item]);
    } else if (isIn(WINDOWS, name)) {
      faults[WINDOWS[name]] = windowOf(name, value);
    } else if (isIn(NUMBERS, name)) {
      if (!NUMBER.test(value)) throw new OptionError(`fault ${name} takes a number, not "${value}"`);
      faults[NUMBERS[name]] = Number(value);
    } else {
      const names = [FAULT_PRESETS, NUMBERS, WINDOWS].flatMap((table) => Object.keys(table));
      throw new OptionError(`"${item}" is no fault; there are: ${names.join(', ')}`);
    }
  }
  return faults;
}
