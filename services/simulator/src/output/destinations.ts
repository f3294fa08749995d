import { REFRESH_ID_OFFSET } from '@tickbridge/utp-md';
import { type ChannelChoice, channelIds, CHANNELS, isRepeat, SNAPSHOT_OFFSET, snapshotIdOf } from '../mdg/channels';
import { OptionError } from '../options';
import { hasRefresh, SERVICES } from '../utp/services';

export const DEFAULT_PORT = 21_000;
const PORTS_PER_CHANNEL = 4;
const LOOPBACK = '127.0.0.1';

/** As in the config of `ingest`. */
export interface LineConfig {
  group: string;
  port: number;
  interface?: string;
}

export interface ChannelConfig {
  protocol: string;
  id: number;
  lines: readonly LineConfig[];
  snapshot?: { id: number; lines: readonly LineConfig[] };
  publish?: readonly string[];
}

/** As in the `utp` section of that config: each service's primary, then its secondary. */
export interface ServerConfig {
  retransmission?: readonly { host: string; port: number }[];
  refresh?: readonly { host: string; port: number }[];
}

export interface Addressing extends Partial<ChannelChoice> {
  protocol?: 'mdg' | 'utp';
  /** The first of the ports: each channel takes four in a row. */
  port?: number;
  multicast?: boolean;
  /** A name or an address, for multicast. Loopback by default. */
  interface?: string;
}

export const isMulticast = (group: string): boolean => Number(group.split('.')[0]) >> 4 === 0xe;

/** The simulator's channels as `ingest` is to hear them: on 127.0.0.1, or on groups in 239.255.0.0/16. */
export function channelConfigs(addressing: Addressing = {}): ChannelConfig[] {
  const { port = DEFAULT_PORT, multicast = false, protocol = 'mdg' } = addressing;
  const ids = protocol === 'utp' ? Object.values(SERVICES) : channelIds(addressing);
  const highest = 0x1_0000 - ids.length * PORTS_PER_CHANNEL;
  if (!Number.isInteger(port) || port < 1 || port > highest) {
    throw new OptionError(`port must be a whole number from 1 to ${highest}, not ${port}`);
  }
  return ids.map((id, own) => {
    const lines = (snapshot: number, place = own): LineConfig[] =>
      [0, 1].map((line) => ({
        group: multicast ? `239.255.${line + 1}.${2 * place + snapshot + 1}` : LOOPBACK,
        port: port + PORTS_PER_CHANNEL * place + 2 * snapshot + line,
        ...(multicast && { interface: addressing.interface ?? LOOPBACK }),
      }));
    if (protocol === 'utp') {
      return {
        protocol,
        id,
        lines: lines(0),
        ...(hasRefresh(id) && { snapshot: { id: id + REFRESH_ID_OFFSET, lines: lines(1) } }),
      };
    }
    const snapshot = { id: snapshotIdOf(id), lines: lines(1, ids.indexOf(snapshotIdOf(id) - SNAPSHOT_OFFSET)) };
    return { protocol: 'mdg', id, ...(isRepeat(id) && { publish: [] }), lines: lines(0), snapshot };
  });
}

/** UTP's TCP servers, which have the numbers of the first four UDP ports. */
export function serverConfig({ port = DEFAULT_PORT }: Addressing = {}): ServerConfig {
  const at = (...places: number[]): ServerConfig['refresh'] =>
    places.map((place) => ({ host: LOOPBACK, port: port + place }));
  return { retransmission: at(0, 1), refresh: at(2, 3) };
}

/** The `utp:` part of a config for `ingest`. */
export function serversYaml({ retransmission = [], refresh = [] }: ServerConfig): string {
  const list = (servers: typeof refresh): string =>
    `[${servers.map(({ host, port }) => `"${host}:${port}"`).join(', ')}]`;
  return `utp:\n  sourceId: [SIMULATED1, SIMULATED2]\n  retransmission: ${list(retransmission)}\n  refresh: ${list(refresh)}\n`;
}

/** The servers take any source id, so they are never put where another host could reach them. */
export function checkServers({ retransmission = [], refresh = [] }: ServerConfig): void {
  for (const { host, port } of [...retransmission, ...refresh]) {
    if (!/^127(\.\d+){3}$/.test(host))
      throw new OptionError(`${host}:${port}: the TCP servers listen only in 127.0.0.0/8`);
  }
}

/** The `channels:` part of a config for `ingest`. */
export function channelsYaml(channels: readonly ChannelConfig[]): string {
  const lines = (all: readonly LineConfig[], indent: string): string[] => [
    `${indent}lines:`,
    ...all.map(({ group, port, interface: name }) => {
      const where = name === undefined ? '' : `, interface: ${JSON.stringify(name)}`;
      return `${indent}  - { group: ${group}, port: ${port}${where} }`;
    }),
  ];
  const entries = channels.flatMap(({ protocol, id, publish, snapshot, ...channel }) => [
    `  - protocol: ${protocol}`,
    `    id: ${id}`,
    ...(publish ? [`    publish: [${publish.join(', ')}]`] : []),
    ...lines(channel.lines, '    '),
    ...(snapshot ? ['    snapshot:', `      id: ${snapshot.id}`, ...lines(snapshot.lines, '      ')] : []),
  ]);
  return ['channels:', ...entries, ''].join('\n');
}

/** Each channel's lines, by the id that its packets carry. */
export function linesByChannel(channels: readonly ChannelConfig[]): Map<number, readonly LineConfig[]> {
  const lines = new Map<number, readonly LineConfig[]>();
  for (const { id, lines: own, snapshot } of channels) {
    lines.set(id, own);
    if (snapshot) lines.set(snapshot.id, snapshot.lines);
  }
  return lines;
}

/**
 * Refuses what the simulator cannot or must not feed. A production config is the likeliest mistake: invented prices
 * on an exchange's group would reach real traders, and exchanges keep outside the private range 239.0.0.0/8.
 */
export function checkChannels(channels: readonly ChannelConfig[]): void {
  if (channels.length === 0) throw new OptionError('the config names no channel');
  const utp = channels[0].protocol === 'utp';
  const known: number[] = utp ? Object.values(SERVICES) : Object.values(CHANNELS);
  for (const { protocol, id, lines, snapshot } of channels) {
    if (protocol !== (utp ? 'utp' : 'mdg') || !known.includes(id)) {
      throw new OptionError(
        `${protocol} channel ${id} is not simulated: the ${utp ? 'UTP' : 'MDG'} channels are ${known.join(', ')}`,
      );
    }
    const snapshotId = utp ? id + REFRESH_ID_OFFSET : snapshotIdOf(id);
    if (snapshot && snapshot.id !== snapshotId) {
      throw new OptionError(`channel ${id} has the snapshot channel ${snapshotId}, not ${snapshot.id}`);
    }
    for (const { group } of [...lines, ...(snapshot?.lines ?? [])]) {
      if (isMulticast(group) && !group.startsWith('239.')) {
        throw new OptionError(`channel ${id}: ${group} may be an exchange's group, so only 239.0.0.0/8 is sent to`);
      }
    }
  }
}
