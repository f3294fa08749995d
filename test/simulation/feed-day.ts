import {
  type ChannelConfig,
  channelConfigs,
  CHANNELS,
  faultsOfSeed,
  type Quirk,
  QUIRKS,
  Random,
  type SimulationOptions,
} from '@tickbridge/simulator';

/** What a seed chooses: the exchange's day, and how the handler is set up for it. */
export interface FeedDay {
  options: SimulationOptions;
  /** Those that the handler listens to. */
  channels: ChannelConfig[];
  hasFile: boolean;
  imageIntervalMillis?: number;
  auditIntervalMillis?: number;
}

const OF_RESTARTS: Quirk[] = ['lossy-restarts', 'slow-restarts', 'bare-restarts', 'void-trades'];
/** Long enough for a few slow snapshots; for the longest pause in a retransmission; for all else. */
const DAY_SECONDS = { slow: 200, long: 30, usual: 10 };

/** Each quirk is mostly left out, so that none always hides another. Those that are not `allowed` always are. */
export function dayOfSeed(seed: number, allowed: readonly Quirk[] = QUIRKS): FeedDay {
  const random = new Random(seed, 'day');
  const share = random.pick([0.1, 0.3, 0.3, 0.6]);
  const quirks = QUIRKS.filter((quirk) => random.chance(quirk === 'slow-snapshots' ? 0.03 : share)).filter((quirk) =>
    allowed.includes(quirk),
  );
  const isLong = random.chance(0.1);
  const length = quirks.includes('slow-snapshots') ? 'slow' : isLong ? 'long' : 'usual';
  const seconds = DAY_SECONDS[length];
  const faults = faultsOfSeed(seed, seconds);
  const restartSeconds = seconds * (0.3 + 0.7 * random.fraction());
  if (random.chance(0.6) && quirks.some((quirk) => OF_RESTARTS.includes(quirk)))
    faults.restartSeconds ??= restartSeconds;

  // Which channel publishes the instruments that are known by level. The full speed may be heard beside another.
  const usual = quirks.includes('conflation') ? CHANNELS.slow : CHANNELS.levels;
  const source: number = random.pick([usual, usual, usual, CHANNELS.slow, CHANNELS.bbo]);
  const [hearsFullSpeed, namesTopics] = [random.chance(0.3), random.chance(0.5)];
  const options: SimulationOptions = {
    seed,
    instruments: 3 + (seed % 5),
    rate: ([2, 8, 25, 60][(seed >> 2) % 4] * DAY_SECONDS.usual) / seconds,
    durationSeconds: seconds,
    days: seed % 7 === 0 ? 2 : 1,
    firstPsn: seed % 11 === 0 ? 2 ** 32 - 1 - (seed % 97) : 1,
    wholesale: true,
    retail: seed % 3 === 0,
    mirror: random.chance(0.2),
    slow: source === CHANNELS.slow,
    bbo: source === CHANNELS.bbo,
    faults,
    quirks,
  };
  const channels = channelConfigs(options).flatMap((channel) => {
    const { id } = channel;
    if (id === CHANNELS.bbo && namesTopics) return [{ ...channel, publish: ['bbo', 'trades', 'status', 'prices'] }];
    // Every other mirror is left to the rule that the first channel heard keeps an instrument.
    if (id === source || (id === CHANNELS.mirror && seed % 2 === 0)) return [{ ...channel, publish: undefined }];
    if (id === CHANNELS.levels) return hearsFullSpeed ? [{ ...channel, publish: [] }] : [];
    return [channel];
  });
  return {
    options,
    channels,
    hasFile: random.chance(0.4),
    imageIntervalMillis: seed % 2 === 0 ? seconds * 300 : undefined,
    auditIntervalMillis: seed % 4 === 0 ? undefined : 1500,
  };
}
