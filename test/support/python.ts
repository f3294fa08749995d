import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pythonWith } from '../../deploy/local-stack';
import { PROJECT_ROOT } from './root';

/** The one Python for every test of data frames: what the research example needs, and the archive's other readers. */
export function researchPython(): Promise<string> {
  const example = readFileSync(join(PROJECT_ROOT, 'examples/research/requirements.txt'), 'utf8').trim().split('\n');
  return pythonWith([...example, 'polars==2.2.0', 'duckdb==2.0.1']);
}
