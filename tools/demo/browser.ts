import { type Browser, chromium } from 'playwright-core';
import { prerequisite } from '../../deploy/local-stack';

/** Most of these keep it from calling home as it starts. */
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  // Coloured fringes on text would make a screenshot larger, and wrong on any other screen.
  '--disable-lcd-text',
];

export async function launchBrowser(): Promise<Browser> {
  return chromium.launch({ executablePath: await prerequisite('chromium'), args: FLAGS });
}
