import { access, constants, lstat, readdir, stat, statfs } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { IngestConfig } from '@tickbridge/config';
import { SPOOL_BYTES } from '@tickbridge/outbox';
import { fault, ok, type Verdict, warning } from '../finding';
import { sized } from '../phrases';

const TMPFS = 0x0102_1994;

export async function checkStorage({ spool, record }: IngestConfig): Promise<Verdict[]> {
  const noSpool = warning(
    'There is no spool, so events wait for Kafka in memory alone, and a long outage or a restart during one loses them.',
    'Set spool.directory, on a local disk.',
  );
  const spoolBytes = spool?.maxBytes ?? SPOOL_BYTES;
  const verdicts = [spool ? await checkDirectory('spool', spool.directory, spoolBytes) : noSpool];
  if (record) verdicts.push(await checkDirectory('record', record.directory, record.maxBytes));
  if (spool && record && verdicts.every(({ level }) => level !== 'fault')) {
    const [first, second] = await Promise.all([diskOf(spool.directory), diskOf(record.directory)]);
    if (first.device === second.device && first.free + first.used + second.used < spoolBytes + record.maxBytes) {
      const text =
        'The spool and the recording share a disk that is too small for both, so the recording may crowd the spool out.';
      verdicts.push(warning(text, 'Lower record.maxBytes, or give it another disk.'));
    }
  }
  return verdicts;
}

/** It only looks: a lock or a trial file would get in the way of the ingest that owns the directory. */
async function checkDirectory(key: string, place: string, maxBytes: number): Promise<Verdict> {
  const name = `${key}.directory ${place}`;
  const existing = await nearestExisting(place);
  if (!(await stat(existing)).isDirectory()) {
    return fault(`${name} cannot be used: ${existing} is not a directory.`, 'Name another directory.');
  }
  const refusal = await access(existing, constants.R_OK | constants.W_OK | constants.X_OK).catch(
    ({ code }: NodeJS.ErrnoException) => code,
  );
  if (refusal === 'EROFS') return fault(`${name} is on a read-only file system.`, 'Mount a writable volume there.');
  if (refusal !== undefined) {
    const user = process.getuid?.();
    return fault(`${name} cannot be written by user ${user}.`, `Run "install -d -o ${user} ${place}" as root.`);
  }
  const { type, free, used } = await diskOf(place);
  const room = free + used;
  if (room < maxBytes) {
    const text = `${name} has room for ${sized(room)}, less than its limit of ${sized(maxBytes)}.`;
    return warning(text, `Free some space, or lower ${key}.maxBytes.`);
  }
  if (type === TMPFS)
    return warning(`${name} is in memory (tmpfs), so a reboot empties it.`, 'Move it to a local disk.');
  return ok(`${name} ${existing === place ? 'is writable' : 'can be made'}, with room for its ${sized(maxBytes)}.`);
}

/** `used` is what the directory holds already. */
async function diskOf(place: string): Promise<{ device: number; type: number; free: number; used: number }> {
  const existing = await nearestExisting(place);
  const [{ dev }, { type, bavail, bsize }] = await Promise.all([stat(existing), statfs(existing)]);
  return { device: dev, type, free: bavail * bsize, used: existing === place ? await bytesIn(place) : 0 };
}

async function nearestExisting(path: string): Promise<string> {
  return (await stat(path).catch(() => null)) === null ? nearestExisting(dirname(path)) : path;
}

async function bytesIn(directory: string): Promise<number> {
  let bytes = 0;
  // Its owner may remove a file meanwhile.
  for (const name of await readdir(directory))
    bytes += (await lstat(join(directory, name)).catch(() => null))?.size ?? 0;
  return bytes;
}
