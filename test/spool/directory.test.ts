import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DirectoryStorage } from '../../libs/outbox/src/spool/directory-storage';
import { scratchDirectories } from '../support/scratch';

const newDirectory = scratchDirectories();

test('of many that open a directory at once, at most one has it, and it is free again after a close', async () => {
  const directory = join(newDirectory(), 'a path with spaces, too long for a socket '.repeat(4));
  for (let round = 0; round < 20; round++) {
    const outcomes = await Promise.allSettled([1, 2, 3].map(() => DirectoryStorage.open(directory)));
    const winners = outcomes.flatMap((outcome) => (outcome.status === 'fulfilled' ? [outcome.value] : []));
    expect(winners.length).toBeLessThanOrEqual(1);
    await winners[0]?.close();
  }
  const storage = await DirectoryStorage.open(directory);
  await expect(DirectoryStorage.open(directory)).rejects.toThrow('another process is using it');
  await storage.close();
  expect(readdirSync(directory)).toEqual([]);
});

test('a path that cannot be a directory is named', async () => {
  const file = join(newDirectory(), 'file');
  writeFileSync(file, '');
  await expect(DirectoryStorage.open(join(file, 'spool'))).rejects.toThrow(
    `Cannot use ${file}/spool for the spool: ENOTDIR`,
  );
});
