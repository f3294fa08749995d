import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const FILES = [
  { path: '/', name: 'index.html', type: 'text/html; charset=utf-8' },
  { path: '/page.js', name: 'page.js', type: 'text/javascript; charset=utf-8' },
  { path: '/page.css', name: 'page.css', type: 'text/css; charset=utf-8' },
  { path: '/icon.svg', name: 'icon.svg', type: 'image/svg+xml' },
];

/** Beside the bundle, or in the checkout's build when this runs from source. */
const DIRECTORIES = [join(__dirname, 'page'), join(__dirname, '../../../../dist/page')];

export function readPageFiles(): { path: string; type: string; bytes: Buffer }[] {
  const directory = DIRECTORIES.find(existsSync);
  if (directory === undefined) throw new Error("the gateway's page is not built: run `npm run build`");
  return FILES.map(({ path, name, type }) => ({ path, type, bytes: readFileSync(join(directory, name)) }));
}
