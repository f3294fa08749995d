import { TOPIC_NAMES } from '@tickbridge/events';
import { LAYOUT_CHOICES } from '@tickbridge/optiq-mdg';
import { VENUES } from '@tickbridge/venues';
import { z } from 'zod';
import { section } from './section';
import { size } from './size';
import { duration, integer, ipv4, listOf, name, oneOf, text } from './values';

export const MAX_LINES = 4;

const lines = z
  .array(section({ group: ipv4, port: integer(1, 65_535), interface: text.optional(), source: ipv4.optional() }))
  .min(1, 'must hold a line')
  .max(MAX_LINES, `must hold at most ${MAX_LINES} lines`);

const channelId = integer(1, 65_535);

const channel = section({
  protocol: oneOf(VENUES.map((venue) => venue.name)).default(VENUES[0].name),
  id: channelId,
  lines,
  snapshot: section({ id: channelId, lines }).optional(),
  publish: listOf(oneOf(TOPIC_NAMES)).optional(),
  movedFrom: name.optional(),
});

const server = text.transform((address, context) => {
  const [, host, port] = /^([\w.-]+):(\d+)$/.exec(address.trim()) ?? [];
  if (Number(port) >= 1 && Number(port) <= 65_535) return { host, port: Number(port) };
  context.addIssue({ code: 'custom', message: 'must be HOST:PORT' });
  return z.NEVER;
});

/** All services share these, since a source id may have only one connection to each server. */
const utp = section({
  sourceId: listOf(text.regex(/^[!-~]{1,20}$/, 'must be up to 20 ASCII characters, with no space')).refine(
    (ids) => ids.length > 0,
    'must name a source id',
  ),
  retransmission: listOf(server).optional(),
  refresh: listOf(server).optional(),
});

const auditInterval = z.union([oneOf(['off']), duration('1s', '1d')], {
  error: 'must be off, or a time from 1s to 1d: seconds, or a number with ms, s, m, h or d',
});

/** What to listen to, and how patiently. */
export const channelKeys = {
  channels: z.array(channel).default([]),
  utp: utp.optional(),
  gapWait: duration('1ms', '10s').optional(),
  silence: duration('100ms', '1h').optional(),
  recoveryQueue: size('1MiB', '64GiB').optional(),
  auditInterval: auditInterval.optional(),
  mdgLayouts: oneOf(LAYOUT_CHOICES).optional(),
  receiveBuffer: size('64KiB', '1023MiB').optional(),
};

export type ChannelConfig = z.output<typeof channel>;
export type UtpConfig = z.output<typeof utp>;
