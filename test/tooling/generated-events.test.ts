import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

test('the schemas, types and writers are those that the topic definitions give', () => {
  const options = { cwd: join(__dirname, '..', '..'), encoding: 'utf8' } as const;
  const { status, stderr } = spawnSync(
    process.execPath,
    ['--import', 'tsx', 'tools/generate-events.ts', '--check'],
    options,
  );
  expect({ status, stale: stderr.match(/.* is out of date/g) }).toEqual({ status: 0, stale: null });
}, 120_000);
