import { join } from 'node:path';
import { cached } from './cache';
import { prerequisite } from './prerequisites';
import { announce, runTool } from './run-tool';

/** Makes a virtual environment in the cache with these pip requirements, once. Returns its interpreter. */
export async function pythonWith(requirements: readonly string[]): Promise<string> {
  const python = await prerequisite('python');
  // A venv breaks when the interpreter that it links to is replaced, so that is part of the recipe.
  const base = await runTool('ask Python its version', python, [
    '-c',
    'import sys; print(sys.base_prefix, sys.version)',
  ]);
  const venv = await cached('venv', [base, requirements], async (directory) => {
    announce(`Installing ${requirements.join(', ')} with pip (once only).`);
    await runTool('make a virtual environment', python, ['-m', 'venv', directory]);
    await runTool('install Python packages', join(directory, 'bin', 'python'), [
      '-m',
      'pip',
      'install',
      ...requirements,
    ]);
  });
  return join(venv, 'bin', 'python');
}
