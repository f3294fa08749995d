import { DAY } from './clock';
import type { GatewaySettings } from './gateway/order-gateway';
import type { ChannelChoice } from './mdg/channels';
import { canLose, type Faults, NO_FAULTS } from './network/faults';
import { type Quirk, QUIRKS } from './quirks';

export const MAX_INSTRUMENTS = 20_000;
export const MAX_RATE = 1_000_000;
export const MAX_DAYS = 366;
/** Leaves the morning and the evening room in a day. */
export const MAX_DURATION_SECONDS = 23 * 3600;
/** The PSN has 35 bits. This leaves a day room for 2^32 packets. */
export const MAX_FIRST_PSN = 2 ** 35 - 2 ** 32;
/** A pcap's seconds end in 2106. */
const LAST_START = Date.UTC(2100, 0, 1);

export interface SimulationOptions extends Partial<ChannelChoice> {
  protocol?: 'mdg' | 'utp';
  seed?: number;
  /** How many books. */
  instruments?: number;
  /** Instructions a second, over all instruments. */
  rate?: number;
  /** Of the first day, in milliseconds since 1970. */
  startMillis?: number;
  /** Of continuous trading each day. Infinity trades day after day until `stop`. */
  durationSeconds?: number;
  days?: number;
  /** How long End Of Day repeats. */
  eveningSeconds?: number;
  firstPsn?: number;
  /** Whether wholesale trades are made. By default, only where no packet can be lost. */
  wholesale?: boolean;
  /** UTP: how often another client asks for a refresh of every service. 0 for never. */
  refreshSeconds?: number;
  faults?: Partial<Faults>;
  quirks?: readonly Quirk[];
  /** Adds an order entry gateway. */
  gateway?: Partial<GatewaySettings> | null;
}

export type Settings = Required<Omit<SimulationOptions, 'faults' | 'gateway'>> & {
  faults: Faults;
  gateway: GatewaySettings | null;
};

/** A setting that is out of range. */
export class OptionError extends Error {
  override readonly name = 'OptionError';
}

function check(name: string, value: number, least: number, most: number, whole = false): void {
  if (value >= least && value <= most && (!whole || Number.isInteger(value))) return;
  throw new OptionError(`${name} must be a ${whole ? 'whole ' : ''}number from ${least} to ${most}, not ${value}`);
}

function checkFaults(faults: Faults): void {
  const { lagMillis, lateStartSeconds, restartSeconds, deadA, deadB, silence, primaryDown, ...chances } = faults;
  const flag = (name: string): string => `fault ${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  for (const [name, chance] of Object.entries(chances)) check(flag(name), chance, 0, 1);
  check('fault lag', lagMillis, 0, 10_000);
  check('fault late-start', lateStartSeconds, 0, DAY / 1e6);
  if (restartSeconds !== null) check('fault restart', restartSeconds, 0.5, DAY / 1e6);
  for (const [name, window] of Object.entries({ deadA, deadB, silence, primaryDown })) {
    if (window) check(`the start of ${flag(name)}`, window.from, 0, DAY / 1e6);
    if (window) check(`the length of ${flag(name)}`, window.seconds, 0, DAY / 1e6);
  }
}

function gatewayOf({ gateway, protocol }: SimulationOptions): GatewaySettings | null {
  if (!gateway) return null;
  if (protocol === 'utp') throw new OptionError("the gateway is Optiq's, so it needs the protocol mdg");
  const { rate = 100, heartbeatSeconds = 5, failoverSeconds = 0 } = gateway;
  check('gateway-rate', rate, 1, 100_000, true);
  check('gateway-heartbeat', heartbeatSeconds, 0.1, 3600);
  if (failoverSeconds !== 0) check('gateway-failover', failoverSeconds, 0.5, DAY / 1e6);
  return { rate, heartbeatSeconds, failoverSeconds };
}

/** Reads a list such as `options,pegs`. `all` is every quirk but slow snapshots, which hide most others. */
export function parseQuirks(list: string): Quirk[] {
  return list.split(',').flatMap((item) => {
    const name = item.trim();
    const quirks = QUIRKS.filter((each) => (name === 'all' ? each !== 'slow-snapshots' : each === name));
    if (quirks.length === 0) throw new OptionError(`"${name}" is no quirk; there are: all, ${QUIRKS.join(', ')}`);
    return quirks;
  });
}

/** Long enough for a late packet, the heartbeat that shows a loss, and whole snapshots after both. */
function eveningOf(lossy: boolean, quirks: readonly Quirk[]): number {
  if (quirks.includes('slow-snapshots')) return 220;
  if (quirks.length > 0) return 20;
  return lossy ? 11 : 1;
}

/** Fills in the defaults, and throws an `OptionError` that names any value out of range. */
export function settingsOf(options: SimulationOptions): Settings {
  const faults = { ...NO_FAULTS, ...options.faults };
  checkFaults(faults);
  const { quirks = [] } = options;
  const lossy = canLose(faults) || quirks.includes('lossy-restarts');
  const settings: Settings = {
    protocol: options.protocol ?? 'mdg',
    refreshSeconds: options.refreshSeconds ?? 2,
    seed: options.seed ?? 1,
    instruments: options.instruments ?? 12,
    rate: options.rate ?? 200,
    startMillis: options.startMillis ?? Date.UTC(2026, 0, 5, 8),
    durationSeconds: options.durationSeconds ?? 60,
    days: options.days ?? 1,
    eveningSeconds: options.eveningSeconds ?? eveningOf(lossy, quirks),
    firstPsn: options.firstPsn ?? 1,
    wholesale: options.wholesale ?? !lossy,
    retail: options.retail ?? false,
    mirror: options.mirror ?? false,
    slow: options.slow ?? false,
    bbo: options.bbo ?? false,
    faults,
    quirks,
    gateway: gatewayOf(options),
  };
  check('seed', settings.seed, 0, 2 ** 32 - 1, true);
  check('instruments', settings.instruments, 1, MAX_INSTRUMENTS, true);
  check('rate', settings.rate, 0, MAX_RATE);
  if (settings.refreshSeconds !== 0) check('refresh-every', settings.refreshSeconds, 0.1, DAY / 1e6);
  if (settings.protocol === 'utp' && (settings.retail || settings.firstPsn !== 1)) {
    throw new OptionError('UTP has no retail book, and its days start with packet 1: leave out retail and first-psn');
  }
  if (settings.protocol === 'utp' && (settings.slow || settings.bbo || quirks.length > 0)) {
    throw new OptionError("slow, bbo and the quirks are MDG's: leave them out");
  }
  check('days', settings.days, 1, MAX_DAYS, true);
  check('evening', settings.eveningSeconds, 0, 900);
  check('first-psn', settings.firstPsn, 1, MAX_FIRST_PSN, true);
  if (settings.durationSeconds !== Infinity) check('duration', settings.durationSeconds, 0, MAX_DURATION_SECONDS);
  else if (settings.days > 1) throw new OptionError('days needs a duration: without one, the days never end');
  if (!(settings.startMillis >= DAY / 1000 && settings.startMillis < LAST_START)) {
    throw new OptionError('start must be a time from 1970-01-02 to 2099-12-31');
  }
  return settings;
}
