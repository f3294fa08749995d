import { parseDay } from '@tickbridge/events';
import type { Browser, Page, Route } from 'playwright-core';
import { launchBrowser } from '../../tools/demo/browser';
import { freshServers, ScriptedPublisher } from '../client/scripted-publisher';
import { freePort, until } from '../support/wait';
import { getJson, serverFlags, spawnGateway } from './rig';

jest.setTimeout(600_000);

const [ID, MARKUP_ID] = ['optiq:1', 'optiq:3'];
const MARKUP = '<img src=x onerror=alert(1)><b>Bold</b>';
const TOKEN = 'a?~>token';
const LEVELS = [
  ['BID', 9007199254740993n, 2n ** 63n - 1n, 3],
  ['BID', -500n, 1200n, 1],
  ['ASK', 9007199254740995n, 7n, 2],
];

const FUTURE = { kind: 'FUTURE', name: 'Zinc', mnemonic: 'ZNC', expiry: parseDay('2099-03-20') };
const LEGS = [
  { instrumentId: 'optiq:21', side: 'BUY', ratio: 1 },
  { instrumentId: 'optiq:22', side: 'SELL', ratio: 1 },
];
const OPTIONS = ['2099-03-20', '2099-06-19'].flatMap((expiry) =>
  [95n, 1000n, 105n].flatMap((strike) =>
    ['PUT', 'CALL'].map((optionType) => ({ expiry: parseDay(expiry), strike, strikeDecimals: 1, optionType })),
  ),
);
const CANCEL = { action: 'CANCEL', aggressor: 'UNKNOWN', tradeType: 'OTHER', category: 'OTHER' };

let browser: Browser, page: Page, publisher: ScriptedPublisher, gateway, start: () => Promise<unknown>;
const requested: string[] = [];
const faults: string[] = [];

const shows = (selector: string, text: string) => page.locator(selector, { hasText: text }).first().waitFor();
/** The page's parts come from different requests, in no fixed order. */
const becomes = (read: () => Promise<unknown>, expected: unknown) =>
  until(async () => !expect(await read()).toEqual(expected), `${read}`);
const cells = (selector: string) => page.locator(`${selector} td`).allTextContents();
const alarmOff = () => Promise.all([page.locator('#alarm').waitFor({ state: 'hidden' }), shows('#state', 'LIVE')]);

beforeAll(async () => {
  const servers = freshServers();
  publisher = (await ScriptedPublisher.open(servers)).startHeartbeats();
  await publisher.commit((script) =>
    script
      .instrument(ID, { mnemonic: 'ELE', name: 'Électricité Nord', mic: 'XPAR' })
      .instrument('optiq:2', { mnemonic: 'ELS', name: 'Électricité Sud' })
      .instrument(MARKUP_ID, { mnemonic: '<i>', name: `Zed ${MARKUP}` })
      .instrument('optiq:9', { name: 'Zenith Index' })
      .event('instruments', 'optiq:20', { ...FUTURE, kind: 'STRATEGY', strategyType: 'CALENDAR_SPREAD', legs: LEGS })
      .event('instruments', 'optiq:21', FUTURE)
      .event('instruments', 'optiq:22', { ...FUTURE, expiry: parseDay('2099-06-19') })
      .depth(ID, 'IMAGE', LEVELS)
      .depth('optiq:2', 'IMAGE', [
        ['BID', null, 5n, 1],
        ['BID', 10_000n, 6n, 1],
      ])
      .depth('optiq:2', 'IMAGE', [['BID', 70_000n, 6n, 1]], { emm: 7 })
      .depth(MARKUP_ID, 'IMAGE', [['BID', 123n, 1n, 1]], { priceDecimals: null })
      .event('status', ID, { state: 'CONTINUOUS' })
      .trade(ID, 9007199254740995n, 4n)
      .event('feed', 'channel:10089', { action: 'LINE_UP', state: 'LIVE', line: 'A' })
      .event('feed', 'channel:10089', { action: 'LINE_DOWN', state: 'LIVE', line: 'B', detail: MARKUP }),
  );
  const port = await freePort();
  start = async () => (gateway = await spawnGateway(serverFlags(servers), { port, token: TOKEN }));
  [browser] = await Promise.all([launchBrowser(), start()]);
  page = await browser.newPage({ colorScheme: 'dark' });
  page.setDefaultTimeout(60_000);
  page.on('request', (request) => requested.push(request.url()));
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => message.text().includes('Content Security') && faults.push(message.text()));
});
afterAll(async () => {
  gateway?.child.kill('SIGKILL');
  await Promise.all([browser?.close(), publisher?.close()]);
});

// One visit, in order.

test('it asks for the token, and says when that is wrong', async () => {
  await page.goto(gateway.url);
  await page.fill('#token', 'wrong');
  await page.keyboard.press('Enter');
  await shows('#refused', 'refused');
  await page.fill('#token', TOKEN);
  await page.keyboard.press('Enter');
  await alarmOff();
});

test('the keyboard alone finds a book, which the address then names', async () => {
  await page.keyboard.press('/');
  await page.keyboard.type('electricit');
  await shows('#found', '2 of 2');
  // The answer to the last key comes only after a row has been chosen.
  let hold: (route: Route) => void;
  const held = new Promise<Route>((resolve) => (hold = resolve));
  await page.route(({ search }) => search === '?q=electricite', hold, { times: 1 });
  await page.keyboard.type('e');
  const answer = await held;
  await page.keyboard.press('ArrowDown');
  const chosen = await page.waitForSelector('[aria-selected=true]');
  await answer.continue();
  await chosen.waitForElementState('hidden');
  expect(await page.textContent('[aria-selected=true]')).toContain('Sud');
  await page.keyboard.press('Enter');
  await shows('#bid', 'MARKET');
  await page.selectOption('#emm', '7');
  await shows('#bid', '7.00');
  await page.keyboard.press('/');
  await page.keyboard.type('nord\n');
  await shows('h1', 'Électricité Nord');
  expect(page.url()).toBe(`${gateway.url}/#${ID}`);
});

test('the ladder, chart, trades, phase and lines are exact and live', async () => {
  await Promise.all([
    shows('#phase', 'CONTINUOUS'),
    shows('#last', '900719925474.0995'),
    shows('#spread', 'spread 0.0002'),
  ]);
  expect((await cells('#bids')).slice(0, 8).map((text) => text.replaceAll('\u202f', ' '))).toEqual([
    ...['3', '9 223 372 036 854 775 807', '900719925474.0993', '', ''],
    ...['1', '1 200', '-0.0500'],
  ]);
  expect((await cells('#asks')).slice(-3)).toEqual(['900719925474.0995', '7', '2']);
  await becomes(() => page.locator('#channels .badge').allTextContents(), ['LIVE', 'A ✓', 'B ✕']);
  await shows('#problems', 'line B is down');
  const outline = await page.getAttribute('#bid-area', 'd');
  publisher.send((script) =>
    script
      .depth(ID, 'UPDATE', [
        ['BID', 9007199254740993n, 0n, 0],
        ['BID', 900n, 8n, 1],
      ])
      .trade(ID, 30_000n, 9n)
      .event('trades', ID, { ...CANCEL, price: 30_000n, quantity: 9n, tradeId: 'c' })
      .event('status', ID, { state: 'HALTED', reason: 'COLLAR_BREACH' }),
  );
  await Promise.all([
    shows('#bid', '0.0900'),
    shows('#phase', 'HALTED · collar breach'),
    shows('#trades', 'cancellation'),
  ]);
  expect((await cells('#trades')).slice(5, 8)).toEqual(['3.0000', '9', 'perhaps cancelled']);
  expect(await page.textContent('#last')).toBe('900719925474.0995');
  expect(await page.getAttribute('#bid-area', 'd')).not.toBe(outline);
  await page.hover('#plot', { position: { x: 2, y: 20 } });
  await shows('#readout', '1\u202f208 bid at -0.0500 or more');
});

test('a trade that a cancellation names is struck through, and one that it may mean is marked', async () => {
  publisher.send((script) => {
    const originalTradeId = `t${script.trade(ID, 40_000n, 1n).sequence}`;
    script.event('trades', ID, { ...CANCEL, tradeId: 'd', originalTradeId, correction: 'VOID' });
  });
  await shows('#trades tr:nth-child(2)', '4.0000');
  const looks = await page.$$eval('#trades td:nth-child(2)', (prices) =>
    prices.map((price) => {
      const { textDecorationLine, textDecorationStyle } = getComputedStyle(price);
      return `${textDecorationLine} ${textDecorationStyle}: ${price.parentElement.lastChild.textContent}`;
    }),
  );
  expect([looks[0], looks[1], looks[3], looks[4]]).toEqual([
    'line-through solid: voided',
    'line-through solid: cancelled',
    'line-through dotted: perhaps cancelled',
    'none solid: buy',
  ]);
  expect(await page.textContent('#last')).toBe('900719925474.0995');
});

test('a search starts empty after Escape, and finds a spread by its type, with its legs in its name', async () => {
  await page.keyboard.press('/');
  await page.keyboard.type('spread');
  await shows('#found', '1 of 1');
  expect(await page.textContent('#results span')).toBe('Zinc calendar spread: buy 2099-03-20, sell 2099-06-19');
  await page.keyboard.press('Escape');
  await page.keyboard.press('/');
  await shows('#found', '7 of 7');
  expect(await page.inputValue('#search')).toBe('');
  await page.keyboard.press('Escape');
});

test("the quote has the exchange's figures, and the chart each lit trade that stands", async () => {
  await page.goto(`${gateway.url}/#optiq:2`);
  await shows('#price-readout', 'no lit trade');
  publisher.send((script) => {
    script.event('prices', 'optiq:2', {
      action: 'SET',
      priceType: 'ADJUSTED_CLOSING',
      priceTypeCode: 12,
      price: 20_000n,
    });
    [10_000n, 30_000n, 25_000n].forEach((price, at) => script.trade('optiq:2', price, 5n, { later: at * 1e9 }));
    script.event('trades', 'optiq:2', { ...CANCEL, action: 'NEW', category: 'DARK', price: 100n, tradeId: 'e' });
    script.statistics(
      'optiq:2',
      { OPEN: 9000n, HIGH: 30_000n, LOW: 9000n, LAST: 25_000n, VOLUME: 1500n },
      { later: 2e9 },
    );
  });
  await Promise.all([shows('#change', '+0.50 (+25.00%)'), shows('#day', 'Volume1\u202f500')]);
  await becomes(() => page.locator('#day dd').allTextContents(), ['0.90', '3.00', '0.90', '2.00', '1\u202f500']);
  await becomes(() => page.getAttribute('#price-line', 'd'), 'M0 92H0H496V8H992V29');
  await becomes(() => page.getAttribute('#reference-line', 'd'), 'M0 50H1000');
  expect(await page.locator('#price-scale span').allTextContents()).toEqual(['3.00', '', '1.00']);
  await page.hover('#price-plot', { position: { x: 2, y: 20 } });
  await shows('#price-readout', '5 at 1.00');
  expect(await page.isHidden('#chain')).toBe(true);
  await page.goBack();
});

test('an underlying shows its option chain in strike order, live, and each price leads to its book', async () => {
  await publisher.commit((script) =>
    OPTIONS.forEach((terms, n) => {
      const contract = { kind: 'OPTION', name: 'Nord', productCode: 'EL1', contractId: 'optiq:99', underlyingId: ID };
      script.event('instruments', `optiq:${100 + n}`, { ...contract, ...terms });
      if (n > 0) script.depth(`optiq:${100 + n}`, 'IMAGE', [['BID', BigInt(n) * 100n, 1n, 1]]);
    }),
  );
  const listed = () => getJson(gateway.url, '/v1/listings?kind=OPTION', { authorization: `Bearer ${TOKEN}` });
  await until(async () => (await listed()).body.instruments.length === OPTIONS.length, 'the options to be listed');
  // Afresh, since a chain that is already on show would keep the expiry that was last chosen.
  await page.goto(`${gateway.url}/#optiq:111`);
  await page.reload();
  await Promise.all([alarmOff(), shows('#series', 'EL1 2099-06-19')]);
  await page.goto(`${gateway.url}/#${ID}`);
  const chainIs = (rows: string) => becomes(async () => (await cells('#strikes')).join(' '), rows);
  await chainIs('0.01 – 9.5 – – 0.05 – 10.5 0.04 – 0.03 – 100 0.02 –');
  await page.selectOption('#series', { label: 'EL1 2099-06-19' });
  publisher.send((script) => script.depth('optiq:107', 'UPDATE', [['ASK', 5000n, 1n, 1]]).depth('optiq:106', 'STALE'));
  await chainIs('0.07 0.50 9.5 0.06 – 0.11 – 10.5 0.10 – 0.09 – 100 0.08 –');
  await shows('#strikes .old', '0.06');
  await page.click('#strikes >> text=0.50');
  await Promise.all([shows('h1', 'Nord 2099-06-19 9.5 CALL'), shows('#strikes [aria-current]', '0.07')]);
  await page.goBack();
});

test("the exchange's text stays text, and unknown decimals are not guessed", async () => {
  await page.keyboard.press('/');
  await page.keyboard.type('zed');
  await shows('#found', '1 of 1');
  await page.locator('#results li', { hasText: MARKUP }).click();
  await Promise.all([shows('h1', MARKUP), shows('#incidents', MARKUP), shows('#updated', 'decimals not known')]);
  await becomes(() => page.textContent('#bid'), '123');
  expect(await page.locator('main :is(img, b, i), #results :is(img, i)').count()).toBe(0);
  await expect(page.evaluate("document.body.innerHTML = '<b>'")).rejects.toThrow('TrustedHTML');
  await page.goBack();
});

test.each([
  ['optiq:9', 'Zenith Index', 'It has no order book.'],
  ['optiq:1/999', 'Électricité Nord', 'It has no order book on EMM 999.'],
  ['no%20such%7B', 'no such{', 'No instrument has this id, mnemonic or ISIN.'],
  ['ZNC', 'ZNC', 'Several instruments have this name'],
])('#%s gives a plain message, and no alarm', async (fragment, title, message) => {
  await page.goto(`${gateway.url}/#${fragment}`);
  await Promise.all([shows('#state', 'NO BOOK'), shows('h1', title), shows('#absence', message)]);
  expect(await page.isHidden('#alarm')).toBe(true);
  if (fragment === 'ZNC') await shows('#found', '3 of 3');
  await page.keyboard.press('Escape');
});

test.each([
  ['els/7', 'Électricité Sud', '7.00'],
  ['optiq:1%20', 'Électricité Nord', '0.09'],
])('#%s opens the book', async (fragment, title, bid) => {
  await page.goto(`${gateway.url}/#${fragment}`);
  await Promise.all([shows('h1', title), shows('#bid', bid), alarmOff()]);
  expect(await page.textContent('#absence')).toBe('');
});

test('it is dark or light, and fits a phone', async () => {
  const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
  expect(await background()).toBe('rgb(12, 15, 20)');
  await page.click('#theme');
  await page.reload();
  expect(await background()).toBe('rgb(238, 240, 244)');
  await page.setViewportSize({ width: 340, height: 700 });
  await shows('#bid', '0.09');
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(340);
});

test('on a phone, the count of problems leads to their list', async () => {
  const top = async () => (await page.locator('#problems li').boundingBox()).y;
  expect(await top()).toBeGreaterThan(700);
  await page.getByRole('button', { name: '1 PROBLEM' }).click();
  const header = await page.locator('header').boundingBox();
  expect(await top()).toBeGreaterThan(header.y + header.height);
  expect(await top()).toBeLessThan(650);
});

test('STALE stays in view, for a stale book and for a gateway that is frozen or gone', async () => {
  const alarmOn = async (why: string) => {
    await shows('#alarm', why);
    expect(await page.title()).toBe('STALE ELE');
    await page.locator('#incidents').scrollIntoViewIfNeeded();
    expect((await page.locator('#alarm').boundingBox()).y).toBeGreaterThan(0);
  };
  publisher.send((script) => script.depth(ID, 'STALE'));
  await alarmOn('waiting for a fresh image');
  publisher.send((script) => script.depth(ID, 'IMAGE', LEVELS));
  await alarmOff();

  gateway.child.kill('SIGSTOP');
  await alarmOn('the gateway does not answer');
  gateway.child.kill('SIGCONT');
  await alarmOff();

  gateway.child.kill('SIGKILL');
  await Promise.all([alarmOn('the gateway does not answer'), shows('#summary', 'NO GATEWAY'), gateway.child.result]);
  await start();
  await alarmOff();
  await until(async () => (await page.locator('#trades tr').count()) === 5, 'the same five trades');
});

test('all the while it asked nothing of any other server, and broke no rule', () => {
  expect(new Set(requested.map((url) => new URL(url).origin))).toEqual(new Set([gateway.url]));
  expect(requested.join()).not.toContain('token');
  expect(faults).toEqual([]);
});
