import { VENUES } from '@tickbridge/venues';
import { isMulticast } from '@tickbridge/multicast';
import { formatPath, type KeyPath, type Problem } from './config-error';
import type { ChannelConfig } from './schema';

type Lines = ChannelConfig['lines'];

/** What is wrong among the channels, though each is right alone. */
export function findOverlaps(channels: readonly ChannelConfig[]): Problem[] {
  const problems: Problem[] = [];
  const ids = new Map<number, { path: KeyPath; snapshotLines?: Lines }>();
  const destinations = new Map<string, KeyPath>();

  function claimLines(lines: Lines, owner: KeyPath): void {
    lines.forEach(({ group, port, source }, index) => {
      const path = [...owner, 'lines', index];
      // Sockets on one group and port hear each other's packets, even when joined on different interfaces.
      const first = destinations.get(`${group}:${port}`);
      if (first === undefined) destinations.set(`${group}:${port}`, path);
      else problems.push({ path, cause: `${group}:${port} is already ${formatPath(first)}` });
      if (source !== undefined && isMulticast(source)) {
        problems.push({ path: [...path, 'source'], cause: "must be the sender's address, not a group" });
      }
    });
  }

  function claim(id: number, lines: Lines, path: KeyPath, isSnapshot: boolean): void {
    const first = ids.get(id);
    if (first === undefined) {
      ids.set(id, { path, snapshotLines: isSnapshot ? lines : undefined });
      claimLines(lines, path);
    } else if (!isSnapshot || first.snapshotLines === undefined) {
      problems.push({ path: [...path, 'id'], cause: `${id} is already the id of ${formatPath(first.path)}` });
    } else if (JSON.stringify(first.snapshotLines) !== JSON.stringify(lines)) {
      const cause = `must be the same as in ${formatPath(first.path)}, which is also snapshot channel ${id}`;
      problems.push({ path: [...path, 'lines'], cause });
    }
  }

  channels.forEach(({ protocol, id, lines, snapshot }, index) => {
    claim(id, lines, ['channels', index], false);
    const mayShare = VENUES.some(({ name, sharesSnapshots }) => name === protocol && sharesSnapshots);
    if (!mayShare && snapshot !== undefined && ids.get(snapshot.id)?.snapshotLines !== undefined) {
      problems.push({ path: ['channels', index, 'snapshot', 'id'], cause: 'a refresh service belongs to one service' });
    }
    if (snapshot !== undefined) claim(snapshot.id, snapshot.lines, ['channels', index, 'snapshot'], true);
  });
  return problems;
}
