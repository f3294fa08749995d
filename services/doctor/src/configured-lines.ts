import type { ChannelConfig } from '@tickbridge/config';
import type { LineSettings } from '@tickbridge/multicast';

export interface ConfiguredLine extends LineSettings {
  protocol: ChannelConfig['protocol'];
  /** The id that its packets should carry. */
  channel: number;
  isSnapshot: boolean;
  /** 0 for line A. */
  place: number;
  /** As ingest's log speaks of it. */
  name: string;
}

/** Every line once, though several channels may share a snapshot channel. */
export function linesOf(channels: readonly ChannelConfig[]): ConfiguredLine[] {
  const byName = new Map<string, ConfiguredLine>();
  for (const { protocol, snapshot, ...realTime } of channels) {
    for (const { id, lines } of snapshot === undefined ? [realTime] : [realTime, snapshot]) {
      lines.forEach((line, place) => {
        const via = line.interface === undefined ? '' : ` on ${line.interface}`;
        const name = `channel ${id} line ${String.fromCharCode(65 + place)} (${line.group}:${line.port}${via})`;
        byName.set(name, { ...line, protocol, channel: id, isSnapshot: id !== realTime.id, place, name });
      });
    }
  }
  return [...byName.values()];
}
