import { join } from 'node:path';
import { runTool } from '../deploy/local-stack';

export const ROOT = join(__dirname, '..');

export async function buildCheckout(): Promise<void> {
  const script = ['--require', join(__dirname, 'load-typescript.js'), join(__dirname, 'build.ts')];
  await runTool('build', process.execPath, script, { cwd: ROOT });
}
