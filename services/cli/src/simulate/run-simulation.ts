import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import {
  type ChannelConfig,
  channelConfigs,
  CHANNELS,
  channelsYaml,
  checkChannels,
  checkServers,
  GATEWAY_HOST,
  LineFile,
  OptionError,
  parseFaults,
  parseQuirks,
  sendInRealTime,
  type ServerConfig,
  serverConfig,
  serversYaml,
  Simulation,
  type SimulationOptions,
  TcpServers,
  TruthLines,
  UdpSender,
  writeCapture,
} from '@tickbridge/simulator';
import { withConfigLibrary } from '../config-library';
import { counted } from '../counted';
import { withStopSignal } from '../stop-signal';
import { UsageError } from '../usage-error';

export interface SimulateFlags {
  protocol?: 'mdg' | 'utp';
  refreshEvery?: number;
  seed?: number;
  instruments?: number;
  rate?: number;
  duration?: number;
  days?: number;
  start?: number;
  evening?: number;
  firstPsn?: number;
  faults?: string;
  quirks?: string;
  wholesale?: boolean;
  retail?: boolean;
  mirror?: boolean;
  slow?: boolean;
  bbo?: boolean;
  port?: number;
  multicast?: boolean;
  interface?: string;
  config?: string;
  gateway?: number;
  gatewayRate?: number;
  gatewayHeartbeat?: number;
  gatewayFailover?: number;
  out?: string;
  truth?: string;
  standingData?: string;
  printConfig?: boolean;
}

/** Where the feed goes, and where UTP's TCP servers listen. */
interface Destinations {
  channels: readonly ChannelConfig[];
  utp?: ServerConfig;
}

/** Being less behind than this is a busy machine's ordinary jitter. */
const NOTABLY_BEHIND_MILLIS = 1000;

const say = (text: string): boolean => process.stderr.write(`${text}\n`);

export async function runSimulation(flags: SimulateFlags): Promise<void> {
  try {
    checkFiles(flags);
    const destinations = destinationsOf(flags);
    const { channels, utp } = destinations;
    if (channels[0].protocol === 'utp' && flags.standingData !== undefined) {
      throw new UsageError('UTP has no standing-data file: service 101 carries it');
    }
    const simulation = simulationOf(flags, channels);
    if (flags.standingData !== undefined) writeFileSync(flags.standingData, simulation.standingDataXml());
    if (flags.printConfig) process.stdout.write((utp ? serversYaml(utp) : '') + channelsYaml(channels));
    else await withStopSignal((signal) => play(simulation, destinations, flags, signal));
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

function destinationsOf(flags: SimulateFlags): Destinations {
  const { config } = flags;
  if (flags.interface !== undefined && !flags.multicast) throw new UsageError('--interface needs --multicast');
  if (config === undefined) {
    return { channels: channelConfigs(flags), utp: flags.protocol === 'utp' ? serverConfig(flags) : undefined };
  }
  const loaded = withConfigLibrary(({ loadConfig }) => loadConfig(config));
  const channels = loaded.channels.filter(({ protocol }) => protocol === (flags.protocol ?? protocol));
  checkChannels(channels);
  const utp = channels[0].protocol === 'utp' ? loaded.utp : undefined;
  if (utp !== undefined && flags.out === undefined) checkServers(utp);
  return { channels, utp };
}

function gatewayOf(flags: SimulateFlags): SimulationOptions['gateway'] {
  const {
    gateway: port,
    gatewayRate: rate,
    gatewayHeartbeat: heartbeatSeconds,
    gatewayFailover: failoverSeconds,
  } = flags;
  if (port === undefined) {
    if ((rate ?? heartbeatSeconds ?? failoverSeconds) === undefined) return undefined;
    throw new UsageError('--gateway-rate, --gateway-heartbeat and --gateway-failover need --gateway');
  }
  if (!Number.isInteger(port) || port < 1 || port > 65_534)
    throw new UsageError('--gateway must be a port from 1 to 65534');
  return { rate, heartbeatSeconds, failoverSeconds };
}

function simulationOf(flags: SimulateFlags, channels: readonly ChannelConfig[]): Simulation {
  const { seed, instruments, rate, days, firstPsn, wholesale } = flags;
  const live = flags.out === undefined;
  // The morning's messages outlive a collection, from which V8 would conclude that all messages do.
  setFlagsFromString('--no-allocation-site-pretenuring');
  const has = (name: 'retail' | 'mirror' | 'slow' | 'bbo'): boolean =>
    flags[name] ?? channels.some(({ id }) => id === CHANNELS[name]);
  return new Simulation({
    ...{ seed, instruments, rate, days, firstPsn, wholesale },
    protocol: channels[0].protocol === 'utp' ? 'utp' : 'mdg',
    refreshSeconds: flags.refreshEvery ?? (live ? 0 : undefined),
    durationSeconds: flags.duration ?? (live ? Infinity : undefined),
    startMillis: flags.start ?? (live ? Date.now() : undefined),
    eveningSeconds: flags.evening,
    gateway: gatewayOf(flags),
    faults: flags.faults === undefined ? {} : parseFaults(flags.faults),
    quirks: flags.quirks === undefined ? [] : parseQuirks(flags.quirks),
    ...{ retail: has('retail'), mirror: has('mirror'), slow: has('slow'), bbo: has('bbo') },
  });
}

async function play(
  simulation: Simulation,
  destinations: Destinations,
  { out, truth, gateway }: SimulateFlags,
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
      ? send(simulation, destinations, gateway, signal)
      : writeCapture(simulation, destinations.channels, out, signal));
    lines?.finish();
    const where = out === undefined ? 'sent' : `written to ${out}`;
    say(`Seed ${simulation.settings.seed}: ${counted(trades, 'trade')}, ${counted(datagrams, 'datagram')} ${where}.`);
  } finally {
    file?.close();
  }
}

async function send(
  simulation: Simulation,
  { channels, utp }: Destinations,
  gateway: number | undefined,
  signal: AbortSignal,
): Promise<number> {
  const sender = await UdpSender.open(channels);
  const { servers } = simulation;
  let tcp: TcpServers | undefined;
  try {
    if (servers !== null && utp !== undefined) tcp = await TcpServers.open(servers, utp);
    if (gateway !== undefined) tcp = await TcpServers.openGateway(simulation, [gateway, gateway + 1]);
    const { instruments, durationSeconds } = simulation.settings;
    say(`Simulating ${counted(instruments, 'book')}${durationSeconds === Infinity ? ', until stopped' : ''}:`);
    for (const { id, lines } of channels) {
      say(`  channel ${id} to ${lines.map(({ group, port }) => `${group}:${port}`).join(' and ')}`);
    }
    for (const link of ['retransmission', 'refresh'] as const) {
      if (utp?.[link]?.length)
        say(`  ${link} on TCP ${utp[link].map(({ host, port }) => `${host}:${port}`).join(' and ')}`);
    }
    if (gateway !== undefined)
      say(`  order entry on TCP ${GATEWAY_HOST}:${gateway} and ${GATEWAY_HOST}:${gateway + 1}`);
    const behind = await sendInRealTime(simulation, sender, signal);
    if (behind > NOTABLY_BEHIND_MILLIS) {
      say(`tickbridge: warning: it fell up to ${(behind / 1000).toFixed(1)} s behind real time; try a lower --rate`);
    }
    if (servers !== null) {
      const { retransmissions, refreshes, refusals, heartbeatAnswers, timeouts } = servers.counts;
      say(
        `Served ${counted(retransmissions, 'retransmission')} and ${counted(refreshes, 'refresh', 'refreshes')}; refused ${refusals}. ` +
          `${counted(heartbeatAnswers, 'heartbeat')} answered, and ${timeouts} not.`,
      );
    }
    return sender.sent;
  } finally {
    tcp?.close();
    sender.close();
  }
}
