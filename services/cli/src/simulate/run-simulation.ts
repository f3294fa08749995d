import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import {
  type ChannelConfig,
  channelConfigs,
  CHANNELS,
  channelsYaml,
  checkChannels,
  LineFile,
  OptionError,
  parseFaults,
  sendInRealTime,
  Simulation,
  TruthLines,
  UdpSender,
  writeCapture,
} from '@tickbridge/simulator';
import { withConfigLibrary } from '../config-library';
import { counted } from '../counted';
import { withStopSignal } from '../stop-signal';
import { UsageError } from '../usage-error';

export interface SimulateFlags {
  seed?: number;
  instruments?: number;
  rate?: number;
  duration?: number;
  days?: number;
  start?: number;
  evening?: number;
  firstPsn?: number;
  faults?: string;
  wholesale?: boolean;
  retail?: boolean;
  mirror?: boolean;
  port?: number;
  multicast?: boolean;
  interface?: string;
  config?: string;
  out?: string;
  truth?: string;
  standingData?: string;
  printConfig?: boolean;
}

/** Being less behind than this is a busy machine's ordinary jitter. */
const NOTABLY_BEHIND_MILLIS = 1000;

const say = (text: string): boolean => process.stderr.write(`${text}\n`);

export async function runSimulation(flags: SimulateFlags): Promise<void> {
  try {
    checkFiles(flags);
    const channels = channelsOf(flags);
    const simulation = simulationOf(flags, channels);
    if (flags.standingData !== undefined) writeFileSync(flags.standingData, simulation.standingDataXml());
    if (flags.printConfig) process.stdout.write(channelsYaml(channels));
    else await withStopSignal((signal) => play(simulation, channels, flags, signal));
  } catch (error) {
    throw error instanceof OptionError ? new UsageError(error.message) : error;
  }
}

function checkFiles({ out, truth, standingData, config }: SimulateFlags): void {
  const seen = new Map<string, string>();
  for (const [flag, path] of Object.entries({ config, out, truth, 'standing-data': standingData })) {
    if (path === undefined) continue;
    if (path === '') throw new UsageError(`--${flag} must name a file`);
    const other = seen.get(resolve(path));
    if (other) throw new UsageError(`--${other} and --${flag} both name ${path}`);
    seen.set(resolve(path), flag);
  }
}

function channelsOf(flags: SimulateFlags): readonly ChannelConfig[] {
  const { config } = flags;
  if (flags.interface !== undefined && !flags.multicast) throw new UsageError('--interface needs --multicast');
  if (config === undefined) return channelConfigs(flags);
  const { channels } = withConfigLibrary(({ loadConfig }) => loadConfig(config));
  checkChannels(channels);
  return channels;
}

function simulationOf(flags: SimulateFlags, channels: readonly ChannelConfig[]): Simulation {
  const { seed, instruments, rate, days, firstPsn, wholesale } = flags;
  const live = flags.out === undefined;
  return new Simulation({
    ...{ seed, instruments, rate, days, firstPsn, wholesale },
    durationSeconds: flags.duration ?? (live ? Infinity : undefined),
    startMillis: flags.start ?? (live ? Date.now() : undefined),
    eveningSeconds: flags.evening,
    faults: flags.faults === undefined ? {} : parseFaults(flags.faults),
    retail: channels.some(({ id }) => id === CHANNELS.retail),
    mirror: channels.some(({ id }) => id === CHANNELS.mirror),
  });
}

async function play(
  simulation: Simulation,
  channels: readonly ChannelConfig[],
  { out, truth }: SimulateFlags,
  signal: AbortSignal,
): Promise<void> {
  const file = truth === undefined ? null : new LineFile(truth);
  const lines = file && new TruthLines(simulation, (line) => file.write(line));
  if (lines) simulation.listeners.onTruth = (packet) => lines.add(packet);
  let trades = 0;
  simulation.listeners.onMarketEvent = (event) => {
    if (event.kind === 'book') trades += event.trades.length;
    else if (event.kind === 'trade' && event.trade.action === 'NEW') trades++;
  };
  try {
    const datagrams = await (out === undefined
      ? send(simulation, channels, signal)
      : writeCapture(simulation, channels, out, signal));
    lines?.finish();
    const where = out === undefined ? 'sent' : `written to ${out}`;
    say(`Seed ${simulation.settings.seed}: ${counted(trades, 'trade')}, ${counted(datagrams, 'datagram')} ${where}.`);
  } finally {
    file?.close();
  }
}

async function send(simulation: Simulation, channels: readonly ChannelConfig[], signal: AbortSignal): Promise<number> {
  const sender = await UdpSender.open(channels);
  try {
    const { instruments, durationSeconds } = simulation.settings;
    say(`Simulating ${counted(instruments, 'book')}${durationSeconds === Infinity ? ', until stopped' : ''}:`);
    for (const { id, lines } of channels) {
      say(`  channel ${id} to ${lines.map(({ group, port }) => `${group}:${port}`).join(' and ')}`);
    }
    const behind = await sendInRealTime(simulation, sender, signal);
    if (behind > NOTABLY_BEHIND_MILLIS) {
      say(`tickbridge: warning: it fell up to ${(behind / 1000).toFixed(1)} s behind real time; try a lower --rate`);
    }
    return sender.sent;
  } finally {
    sender.close();
  }
}
