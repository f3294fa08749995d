import { cpSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { prerequisite } from '../../deploy/local-stack';
import { cached } from '../../deploy/local-stack/cache';
import { runMaven } from '../../deploy/local-stack/maven';
import { PROJECT_ROOT } from '../support/root';

const EXAMPLE = join(PROJECT_ROOT, 'examples/java');

/** Builds the Java example in `directory`, from today's schemas, and returns the command that runs it. */
export async function buildJavaExample(directory: string): Promise<string[]> {
  cpSync(EXAMPLE, directory, { recursive: true });
  const build = (repository: string) =>
    runMaven('build the Java example', directory, repository, [
      'compile',
      `-Dschemas=${join(PROJECT_ROOT, 'schemas')}`,
    ]);
  let isBuilt = false;
  const repository = await cached('java-example', readFileSync(join(EXAMPLE, 'pom.xml'), 'utf8'), async (empty) => {
    await build(empty);
    isBuilt = true;
  });
  if (!isBuilt) await build(repository);
  const classPath = ['classes', 'dependency/*'].map((part) => join(directory, 'target', part)).join(delimiter);
  return [await prerequisite('java'), '-XX:TieredStopAtLevel=1', '-cp', classPath, 'PrintTrades'];
}
