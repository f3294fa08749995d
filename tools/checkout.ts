import { join } from 'node:path';
import { runTool } from '../deploy/local-stack';

export const ROOT = join(__dirname, '..');

/** Builds all that runs. The client's declarations take most of a full build's time, and are left as they are. */
export async function buildCheckout(): Promise<void> {
  const script = ['--require', join(__dirname, 'load-typescript.js'), join(__dirname, 'build.ts'), '--code-only'];
  await runTool('build', process.execPath, script, { cwd: ROOT });
}
