/** What keeps a hundred channels short: lines written as `GROUP:PORT`, and interfaces named once. */
import { isMulticast } from '@tickbridge/multicast';
import type { KeyPath, Problem } from './config-error';
import type { ChannelConfig, Config } from './schema';

const SHORT_LINE = /^(?:([^@:\s]+)@)?([^@:\s]+):([^@:\s]+)$/;

/** Visits every `lines` list: a channel's own, and those of its recovery channels, whatever the protocol calls them. */
function eachLineList(node: unknown, path: KeyPath, visit: (lines: unknown[], path: KeyPath) => void): void {
  if (typeof node !== 'object' || node === null) return;
  for (const [key, value] of Object.entries(node)) {
    const inner = [...path, Array.isArray(node) ? Number(key) : key];
    if (key === 'lines' && Array.isArray(value)) visit(value, inner);
    else eachLineList(value, inner, visit);
  }
}

/** Rewrites each `[SOURCE@]GROUP:PORT` of an unchecked config as the mapping that it stands for. */
export function expandShortLines(data: unknown): Problem[] {
  const problems: Problem[] = [];
  eachLineList((data as { channels?: unknown }).channels, ['channels'], (lines, path) =>
    lines.forEach((line, index) => {
      if (typeof line !== 'string') return;
      const [, source, group, port] = SHORT_LINE.exec(line.trim()) ?? [];
      if (group !== undefined) lines[index] = { group, port, ...(source !== undefined && { source }) };
      else
        problems.push({ path: [...path, index], cause: 'must be GROUP:PORT, as in 239.255.1.1:10089, or a mapping' });
    }),
  );
  return problems;
}

/** Gives each multicast line that names no interface the one at its own place in `interfaces`. */
export function fillInterfaces({ channels, interfaces }: Config): Problem[] {
  const problems: Problem[] = [];
  if (interfaces === undefined) return problems;
  eachLineList(channels, ['channels'], (lines, path) =>
    (lines as ChannelConfig['lines']).forEach((line, index) => {
      if (line.interface !== undefined || !isMulticast(line.group)) return;
      if (index < interfaces.length) return void (line.interface = interfaces[index]);
      // The routing table would pick the management network, and the line would be silent.
      const cause = `interfaces has none for line ${String.fromCharCode(65 + index)}: add one there, or name it here`;
      problems.push({ path: [...path, index], cause });
    }),
  );
  return problems;
}
