/** Writes docs/images/gateway.png from the page that `npm start` serves. Takes the page's link, if not the usual one. */
import { join } from 'node:path';
import { ROOT } from '../checkout';
import { launchBrowser } from './browser';

async function main([link = 'http://127.0.0.1:8080/#optiq:1000001']: string[]): Promise<void> {
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, colorScheme: 'dark' });
    await page.goto(link);
    await page.locator('#trades tr:nth-child(15)').waitFor({ state: 'attached' });
    await page.locator('#channels tr:first-child').waitFor();
    await page.locator('#phase', { hasText: 'CONTINUOUS' }).waitFor();
    await page.locator('#state', { hasText: 'LIVE' }).waitFor();
    await page.screenshot({ path: join(ROOT, 'docs/images/gateway.png') });
  } finally {
    await browser.close();
  }
}

main(process.argv.slice(2)).catch((error: Error) => {
  console.error(`No screenshot: ${error.message}`);
  process.exitCode = 1;
});
