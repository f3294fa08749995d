import { type Browser, chromium } from 'playwright-core';
import { prerequisite } from '../../deploy/local-stack';

/** Without these it calls home as it starts. */
const QUIET = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

export async function launchBrowser(): Promise<Browser> {
  return chromium.launch({ executablePath: await prerequisite('chromium'), args: QUIET });
}
