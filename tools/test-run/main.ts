/** `npm test`: builds, starts the servers that the tests share, runs jest with our arguments, and counts. */
import { existsSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  announce,
  describeEnd,
  ended,
  fillCache,
  ScratchDirectory,
  spawnTethered,
  type Stack,
  startStack,
} from '../../deploy/local-stack';
import { interopPython } from '../../test/interop/python';
import { buildCheckout, ROOT } from '../checkout';
import { stopRequested } from '../stop-request';

interface Tally {
  passed: number;
  failed: number;
  skipped: number;
}

/** Tests keep their topics to the end of the run: thousands of partitions. */
const BROKER_HEAP_MEGABYTES = 2048;
const INTERRUPTED = 130;

async function setUp(): Promise<Stack | undefined> {
  announce('Building, and preparing the servers.');
  await Promise.all([buildCheckout(), fillCache().then(interopPython)]);
  if (process.env.TICKBRIDGE_TEST_SERVERS) return undefined;
  return startStack({ kafka: { heapMegabytes: BROKER_HEAP_MEGABYTES } });
}

async function runJest(stack: Stack | undefined, scratch: string, tally: Tally): Promise<void> {
  const tallyFile = join(scratch, 'tally.json');
  // Whatever a test leaves in its temporary directory goes with the run.
  const env: NodeJS.ProcessEnv = { ...process.env, TICKBRIDGE_TALLY_FILE: tallyFile, TMPDIR: scratch };
  env.XDG_STATE_HOME = scratch;
  if (stack) env.TICKBRIDGE_TEST_SERVERS = JSON.stringify(stack.addresses);
  const args = [
    require.resolve('jest/bin/jest'),
    `--testResultsProcessor=${join(__dirname, 'tally.js')}`,
    '--forceExit',
  ];
  const jest = spawnTethered(process.execPath, [...args, ...process.argv.slice(2)], {
    cwd: ROOT,
    env,
    stdin: 'inherit',
    stdout: 'inherit',
    stderr: 'inherit',
  });
  void stack?.died.then((error) => announce(error.message));
  const end = await ended(jest);
  if (existsSync(tallyFile)) Object.assign(tally, JSON.parse(readFileSync(tallyFile, 'utf8')));
  if (end !== 0 && tally.failed === 0) throw new Error(`jest ${describeEnd(end)}.`);
}

async function main(): Promise<number> {
  const tally: Tally = { passed: 0, failed: 0, skipped: 0 };
  const scratch = new ScratchDirectory(join(tmpdir(), 'tickbridge-test-'));
  let stack: Stack | undefined;
  try {
    stack = await setUp();
    await runJest(stack, scratch.path, tally);
  } catch (error) {
    announce((error as Error).message);
    tally.failed++;
  }
  await stack?.stop();
  scratch.remove();
  const skipped = tally.skipped > 0 ? `, ${tally.skipped} skipped` : '';
  await new Promise((resolve) =>
    process.stdout.write(`${tally.passed} passed, ${tally.failed} failed${skipped}\n`, resolve),
  );
  return tally.failed > 0 ? 1 : 0;
}

// Every process and directory of the run is tethered to this one, so exiting is all the cleaning there is to do.
void Promise.race([main(), stopRequested().then(() => INTERRUPTED)]).then((code) => process.exit(code));
