import type { ChannelStatus } from '@tickbridge/feed';
import type { ReplayResult } from '@tickbridge/pipeline';
import { counted } from './counted';

/** The closing lines of a replay: a total, then each channel with whatever went wrong on it. */
export function replaySummary(result: ReplayResult, target: string, millis: number): string {
  const { reports, feedPackets, events, channels } = result;
  const packets = feedPackets.reduce((sum, count) => sum + count, 0);
  const total = `${counted(packets, 'packet')} gave ${counted(events, 'event')} in ${(millis / 1000).toFixed(1)} s`;
  const lines = channels.toSorted((a, b) => a.id - b.id).map(channelLine);
  const others = reports.reduce((sum, { datagrams }) => sum + datagrams, 0) - packets;
  if (others > 0) lines.push(`Skipped ${counted(others, 'UDP datagram')} of no channel that is followed.`);
  const tcp = reports.reduce((sum, { segments }) => sum + segments, 0);
  if (tcp > 0) lines.push(`Searched ${counted(tcp, 'TCP segment')} for retransmissions.`);
  return [`${total}, written to ${target}`, ...lines, ''].join('\n');
}

function channelLine(channel: ChannelStatus): string {
  const unusual: [number, string, string?][] = [
    [channel.staleBooks, 'stale book'],
    [channel.gaps, 'gap'],
    [channel.lostPackets, 'lost packet'],
    [channel.latePackets, 'late packet'],
    [channel.corruptPackets, 'corrupt packet'],
    [channel.unknownMessages, 'unknown message'],
    [channel.recoveries, 'recovery', 'recoveries'],
    [channel.auditDifferences, 'audit difference'],
  ];
  const parts = [
    counted(channel.lines.length, 'line'),
    counted(channel.messages, 'message'),
    counted(channel.books, 'book'),
    ...unusual.filter(([count]) => count > 0).map((entry) => counted(...entry)),
  ];
  return `  channel ${channel.id} ${channel.state}: ${parts.join(', ')}`;
}
