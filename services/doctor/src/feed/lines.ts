import type { ChannelConfig } from '@tickbridge/config';
import type { ConfiguredLine } from '../configured-lines';
import { fault, ok, unknown, type Verdict, warning } from '../finding';
import { counted, listed } from '../phrases';
import type { Sample } from './sample';

type Samples = ReadonlyMap<ConfiguredLine, Sample>;

/** Fewer may only have been overtaken, at either end of the sample. */
const LEAST_LOSS = 3;
const COMPARE = "Compare its group, port and source with the exchange's channel list";

export interface LineEvidence {
  channels: readonly ChannelConfig[];
  samples: Samples;
  /** By the config's schedule. Null without one. */
  isOpen: boolean | null;
}

export function checkLines({ channels, samples, isOpen }: LineEvidence): Verdict[] {
  const all = [...samples];
  const silent = all.filter(([, { datagrams, refusal }]) => datagrams === 0 && refusal === null).map(([line]) => line);
  return [
    ...checkJoins(samples),
    ...all.flatMap(([line, sample]) => (sample.datagrams === 0 ? [] : checkHeard(line, sample))),
    ...checkSilent(silent, samples, isOpen),
    ...checkRecoverable(channels, samples),
  ];
}

function checkJoins(samples: Samples): Verdict[] {
  const refusals = new Set([...samples.values()].flatMap(({ refusal }) => refusal ?? []));
  return [...refusals].map((refusal) => {
    const names = [...samples].filter(([, sample]) => sample.refusal === refusal).map(([{ name }]) => name);
    return fault(`Cannot join ${listed(names)}.`, `${refusal[0].toUpperCase()}${refusal.slice(1)}.`);
  });
}

function checkHeard({ name, protocol, channel }: ConfiguredLine, sample: Sample): Verdict {
  const { packets, strangers, damaged, datagrams, firstDamage, missing } = sample;
  const from = `from ${listed(sample.senders)}`;
  if (strangers.size > 0) {
    const heard = listed([...strangers].map(([id, theirs]) => `${theirs.toUpperCase()} channel ${id}`));
    if (packets > 0) {
      const remedy = 'Ingest passes the others over. Give the line its "source" to keep them out.';
      return warning(`Besides its own packets, ${name} carries ${heard}, ${from}.`, remedy);
    }
    const [[id, theirs]] = strangers;
    const keys = [
      ...(theirs === protocol ? [] : [`"protocol: ${theirs}"`]),
      ...(id === channel ? [] : [`"id: ${id}"`]),
    ];
    return fault(
      `What comes on ${name} is ${heard}, ${from}.`,
      `${COMPARE}. If they are right, write ${keys.join(' and ')}.`,
    );
  }
  if (packets === 0) {
    return fault(`What comes on ${name}, ${from}, is not ${protocol.toUpperCase()}: ${firstDamage}.`, `${COMPARE}.`);
  }
  if (missing - damaged >= LEAST_LOSS) {
    return warning(
      `${missing} of ${packets + missing} packets on ${name}, ${from}, did not come.`,
      'Look for drops in "ip -s link", and at its cable and switch port.',
    );
  }
  if (damaged === 0) return ok(`Heard ${name}: ${counted(packets, 'packet')} ${from}.`);
  return warning(
    `${damaged} of ${datagrams} datagrams on ${name}, ${from}, cannot be read. Of the first: ${firstDamage}.`,
    'Look for errors in "ip -s link", and for another sender on the group.',
  );
}

function checkSilent(silent: readonly ConfiguredLine[], samples: Samples, isOpen: boolean | null): Verdict[] {
  const alive = new Set([...samples].filter(([, { packets }]) => packets > 0).map(([{ channel }]) => channel));
  const remedy = `${COMPARE}. If "tcpdump -n udp" sees it on the interface, look at rp_filter and the firewall; if not, at the switch.`;
  const verdicts: Verdict[] = [];
  const names = (lines: readonly ConfiguredLine[]): string => listed(lines.map(({ name }) => name));

  const alone = silent.filter(({ channel }) => alive.has(channel));
  if (alone.length > 0)
    verdicts.push(fault(`Nothing came on ${names(alone)}, though the other line is alive.`, remedy));
  for (const isSnapshot of [false, true]) {
    const lines = silent.filter((line) => !alive.has(line.channel) && line.isSnapshot === isSnapshot);
    if (lines.length === 0) continue;
    const text = `Nothing came on ${isSnapshot ? 'snapshot ' : ''}${names(lines)}`;
    if (isOpen === false) verdicts.push(unknown(`${text}, and the schedule has the market closed.`));
    // A snapshot channel may rest between its cycles for longer than we listened.
    else if (isSnapshot) verdicts.push(warning(`${text}, which a recovery needs.`, `Try a longer --listen. ${remedy}`));
    else if (isOpen) verdicts.push(fault(`${text}, though the schedule has the market open.`, remedy));
    else
      verdicts.push(
        warning(`${text}.`, `If the market is closed, run this again once the feed has started. ${remedy}`),
      );
  }
  return verdicts;
}

function checkRecoverable(channels: readonly ChannelConfig[], samples: Samples): Verdict[] {
  const withBooks = new Set([...samples].filter(([, { symbols }]) => symbols.size > 0).map(([{ channel }]) => channel));
  const exposed = channels.filter(({ id, snapshot, publish }) => {
    const keepsBooks = publish?.some((topic) => topic === 'depth' || topic === 'orders') ?? true;
    return keepsBooks && withBooks.has(id) && snapshot === undefined;
  });
  if (exposed.length === 0) return [];
  return [
    warning(
      `Channel ${listed(exposed.map(({ id }) => id))} carries books and has no snapshot channel, so a late start or a loss leaves them STALE.`,
      'Add its "snapshot", from the exchange\'s channel list.',
    ),
  ];
}
