import { formatTime } from '@tickbridge/events';
import { type ChannelStatus, destinationText, type LineAddress } from '@tickbridge/feed';
import type { HeardChannel } from '@tickbridge/market';
import type { ReplayResult } from '@tickbridge/pipeline';
import type { SnapshotCounts } from './books/snapshot-checks';
import { type Check, CHECKS, type Difference, type Tally, TRAIT } from './evidence';
import type { Examination } from './examination';
import { type Feed, type Reading, READINGS } from './readings/readings';

const ADDRESS = /\b\d{1,3}(\.\d{1,3}){3}(:\d+)?/g;
const QUOTED = /"(?:[^"\\]|\\.)*"/g;

/** What a report may hold. Without either, it can be sent to anyone. */
export interface Disclosure {
  prices?: boolean;
  addresses?: boolean;
}

export interface Counts {
  compared: number;
  differences: number;
}

export interface Report {
  differences: number;
  channels: {
    id: number;
    feed: Feed;
    lines: number;
    messages: number;
    books: number;
    /** At the end. */
    staleBooks: number;
    lostPackets: number;
    corruptPackets: number;
    snapshots: SnapshotCounts;
  }[];
  checks: (Counts & { check: Check; examples: (Omit<Difference, 'time'> & { time: string | null })[] })[];
  unknown: { name: string; count: number }[];
  /** Those of the feeds that were heard. */
  readings: (Counts &
    Pick<Reading, 'feed' | 'name' | 'text'> & {
      verdict: 'confirmed' | 'contradicted' | 'not exercised';
      /** False if no capture could exercise it. */
      isCheckable: boolean;
    })[];
  notes: string[];
  /** YAML. */
  config: string;
}

export function reportOf(
  examination: Examination,
  replay: ReplayResult,
  warnings: readonly string[],
  disclosure: Disclosure,
): Report {
  const { evidence, snapshots, unknown } = examination;
  const heard = replay.heard.toSorted((a, b) => a.id - b.id);
  const channels = heard.map(({ id, protocol, layouts, lines }) => {
    const status = replay.channels.find((each) => each.id === id) as ChannelStatus;
    const { messages, books, staleBooks, lostPackets, corruptPackets } = status;
    const feed = (layouts === undefined ? protocol : `${protocol}-${layouts}`) as Feed;
    const counts = { lines: lines.length, messages, books, staleBooks, lostPackets, corruptPackets };
    return { id, feed, ...counts, snapshots: snapshots.countsOf(id) };
  });
  const checks = (Object.keys(CHECKS) as Check[]).map((check) => ({
    check,
    ...countsOf(evidence.tallies(check)),
    examples: evidence.examples(check).map(({ time, values, ...rest }) => ({
      ...rest,
      time: time === null ? null : formatTime(time),
      ...(disclosure.prices === true && { values }),
    })),
  }));
  const readings = READINGS.flatMap(({ feed, name, text, shownBy = [], where }): Report['readings'] => {
    const ids = new Set(channels.filter((channel) => channel.feed === feed).map(({ id }) => id));
    if (ids.size === 0) return [];
    const bears = ({ channel, traits }: Tally): boolean =>
      ids.has(channel) && (where ?? []).every((trait) => (traits & TRAIT[trait]) !== 0);
    const counts = countsOf(shownBy.flatMap((check) => evidence.tallies(check)).filter(bears));
    const verdict = counts.differences > 0 ? 'contradicted' : counts.compared > 0 ? 'confirmed' : 'not exercised';
    return [{ feed, name, text, verdict, isCheckable: shownBy.length > 0, ...counts }];
  });
  return {
    differences: checks.reduce((sum, { differences }) => sum + differences, 0),
    channels,
    checks,
    unknown: [...unknown].map(([name, count]) => ({ name, count })),
    readings,
    notes: [...notesOf(examination, replay), ...warnings.map((text) => disclosed(text, disclosure))],
    config: configOf(heard, disclosure),
  };
}

function countsOf(tallies: readonly Tally[]): Counts {
  const differences = tallies.reduce((sum, { differed }) => sum + differed, 0);
  return { compared: tallies.reduce((sum, { agreed }) => sum + Math.max(agreed, 0), differences), differences };
}

function notesOf({ instruments, trades }: Examination, { reports, feedPackets }: ReplayResult): string[] {
  const foreign = reports.reduce((sum, { datagrams }, file) => sum + datagrams - feedPackets[file], 0);
  const notes: [number, string][] = [
    [instruments.undefinedCount, 'instruments with a book and no standing data, whose decimals are not known'],
    [
      trades.uncompared,
      'trades and reports that were not compared, for a loss, a channel not captured or unknown decimals',
    ],
    [foreign, 'UDP datagrams of no channel that is followed'],
  ];
  return notes.flatMap(([count, text]) => (count > 0 ? `${text}: ${count}` : []));
}

/** A warning may name a line, and may quote a value of a file. */
function disclosed(text: string, { prices, addresses }: Disclosure): string {
  const unquoted = prices ? text : text.replace(QUOTED, (quoted) => (/^"[\d.]+:\d+"$/.test(quoted) ? quoted : '"…"'));
  return addresses ? unquoted : unquoted.replace(ADDRESS, 'GROUP:PORT');
}

function configOf(heard: readonly HeardChannel[], { addresses }: Disclosure): string {
  // Which line came first is chance, and each interface must have the same one on every channel.
  const linesOf = (lines: readonly LineAddress[]): string => {
    const sorted = lines.toSorted((a, b) => a.address - b.address || a.port - b.port);
    return `[${sorted.map((line) => `'${addresses ? destinationText(line) : 'GROUP:PORT'}'`).join(', ')}]`;
  };
  const channels = heard.flatMap(({ protocol, id, lines, snapshot }) => [
    `  - protocol: ${protocol}`,
    `    id: ${id}`,
    `    lines: ${linesOf(lines)}`,
    ...(snapshot ? [`    snapshot: { id: ${snapshot.id}, lines: ${linesOf(snapshot.lines)} }`] : []),
  ]);
  return ['# interfaces: [eth1, eth2] # yours, in the order of the lines', 'channels:', ...channels, ''].join('\n');
}
