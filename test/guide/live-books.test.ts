import { join } from 'node:path';
import { currencyDecimals, instrumentIdOf } from '@tickbridge/simulator';
import { formatDecimal, getBook } from '@tickbridge/client';
import { LiveExchange, trueText } from '../faults/live-exchange';
import { PATIENCE_MILLIS, Scene } from '../faults/scene';
import { serverFlags, spawnGateway } from '../gateway/rig';
import { spawnProgram } from '../support/program';
import { until } from '../support/wait';
import { EXAMPLES, python } from './examples';
import { parseLines } from './truth';

const BOOKS = 500;
/** The simulator's two futures and their spread are no shares. */
const OTHERS = 3;

const scene = new Scene();
afterAll(() => scene.end());

test('Python follows 500 books on one socket, shows only true prices, and STALE once the gateway is gone', async () => {
  const [interpreter] = await python();
  const channels = await LiveExchange.freeChannels();
  await scene.start(channels);
  const exchange = await scene.own(LiveExchange.start([channels], { instruments: BOOKS + OTHERS, rate: 500 }));
  const shares = exchange.simulation.universe.traded.filter(({ kind }) => kind === 'SHARE');
  const { child, url } = await spawnGateway(serverFlags(scene.client));
  scene.defer(() => child.kill('SIGKILL'));
  for (const share of shares)
    await until(() => getBook(scene.client, share.mnemonic).catch(Boolean), 'its book', PATIENCE_MILLIS);

  const example = spawnProgram(interpreter, [join(EXAMPLES, '../gateway/live_books.py'), `${BOOKS}`], {
    env: { GATEWAY: url },
  });
  scene.defer(() => example.kill('SIGKILL'));
  const live = () => parseLines(example.output.stdout).filter(({ state }) => state === 'LIVE');
  const followed = () => new Set(live().map(({ instrumentId }) => instrumentId)).size;
  await until(
    () => example.output.stderr || (followed() === BOOKS && live().length > 4 * BOOKS),
    'books',
    PATIENCE_MILLIS,
  );
  child.kill('SIGKILL');
  await until(() => parseLines(example.output.stdout).at(-1).instrumentId === null, 'STALE');
  expect(example.output.stderr).toBe('');

  const truths = new Map(exchange.books.filter(({ emm }) => emm === 1).map((book) => [book.instrumentId, book]));
  const decimals = new Map(shares.map((share) => [instrumentIdOf(share), currencyDecimals(share)]));
  const expected = live().map(({ instrumentId, marketSequence }) => {
    const levels = trueText(truths.get(instrumentId), marketSequence && BigInt(marketSequence));
    const prices = (side: string) =>
      [...levels.matchAll(new RegExp(`${side}\\D(\\d+)`, 'g'))]
        .map(([, price]) => BigInt(price))
        .sort((a, b) => Number(a - b));
    const [bid, ask] = [prices('BID').at(-1), prices('ASK').at(0)].map((price) =>
      formatDecimal(price ?? null, decimals.get(instrumentId)),
    );
    return { instrumentId, state: 'LIVE', marketSequence, bid, ask };
  });
  expect(live()).toEqual(expected);
  expect(expected.filter(({ bid, ask }) => bid && ask).length).toBeGreaterThan(BOOKS);
}, 600_000);
