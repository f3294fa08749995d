/** Adds the schemas, golden records and Redis values of this checkout as the next release in test/released. */
import { isDeepStrictEqual } from 'node:util';
import { startRedis } from '../deploy/local-stack';
import { breachesOf, currentRelease } from './released/breaches';
import { readRelease, releaseNumbers, RELEASES_DIRECTORY, writeRelease } from './released/releases';

async function main(directory = RELEASES_DIRECTORY): Promise<string> {
  const redis = await startRedis();
  const next = await currentRelease(redis.address, 'md').finally(() => redis.stop());
  const numbers = releaseNumbers(directory);
  const breaches = numbers.flatMap((number) =>
    breachesOf(readRelease(directory, number), next).map((breach) => `\n  release ${number}: ${breach}`),
  );
  if (breaches.length > 0) throw new Error(`Nothing was added, since this would break consumers:${breaches.join('')}`);
  const last = numbers.at(-1) ?? 0;
  if (last > 0 && isDeepStrictEqual(readRelease(directory, last), next))
    return `Nothing has changed since release ${last}.`;
  writeRelease(directory, last + 1, next);
  return `Added release ${last + 1} to ${directory}. Commit it.`;
}

main(process.argv[2]).then(console.log, (error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
