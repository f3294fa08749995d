import { join } from 'node:path';
import { parseTime } from '@tickbridge/events';
import { runCli } from '../support/cli';
import { runProgram } from '../support/program';
import { scratchDirectories } from '../support/scratch';
import { prepare, SHARE, TSX } from './examples';
import { buildJavaExample } from './java';
import { parseLines, priceText, truthOf } from './truth';

jest.setTimeout(300_000);

describe('after a replay of a simulated day', () => {
  const scratch = scratchDirectories();
  let start, prefix, env, truth;

  beforeAll(async () => {
    const [capture, truthFile, config] = ['day.pcap', 'truth.jsonl', 'config.yaml'].map((name) =>
      join(scratch(), name),
    );
    ({ start, prefix, env } = prepare(config));
    const day = '--seed 1 --duration 130 --rate 40 --instruments 6 --faults repeat=0.01,reorder=0.01'.split(' ');
    expect(await runCli(['simulate', ...day, '--out', capture, '--truth', truthFile])).toMatchObject({ code: 0 });
    expect(await runCli(['replay', capture, '--config', config, '--prefix', prefix])).toMatchObject({ code: 0 });
    truth = truthOf(truthFile, SHARE);
  });

  it('minute-bars gives the bars of the trades that stand', async () => {
    const standing = [];
    const unsure = new Set();
    let placed = 0;
    for (const trade of truth.filter(({ kind }) => kind === 'trade')) {
      const alike = standing.filter(({ price, quantity }) => price === trade.price && quantity === trade.quantity);
      if (trade.action === 'NEW') standing.push(trade);
      else if (alike[0].eventTime !== alike.at(-1).eventTime) for (const each of alike) unsure.add(each);
      else placed += standing.splice(standing.indexOf(alike[0]), 1).length;
    }
    const startOf = ({ eventTime }) => `${new Date(Number(eventTime.slice(0, -6))).toISOString().slice(0, 16)}:00.000Z`;
    const expected = [...new Set(standing.map(startOf))].map((minute) => {
      const trades = standing.filter((trade) => startOf(trade) === minute);
      const prices = trades.map(({ price }) => Number(price));
      const [open, high, low, close] = [prices[0], Math.max(...prices), Math.min(...prices), prices.at(-1)].map(
        priceText,
      );
      const volume = String(trades.reduce((sum, { quantity }) => sum + Number(quantity), 0));
      return { start: minute, open, high, low, close, volume, ambiguous: trades.some((trade) => unsure.has(trade)) };
    });
    expect(expected).toHaveLength(3);
    expect(placed).toBeGreaterThan(1);

    const { code, stdout, stderr } = await start(TSX, 'minute-bars.mts', SHARE, '--stop-at-end').result;
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    expect([...new Map(parseLines(stdout).map((bar) => [bar.start, bar])).values()]).toEqual(expected);
  });

  it('the Java example, with classes generated from schemas/, prints each trade exactly', async () => {
    const [java, ...args] = await buildJavaExample(join(scratch(), 'java'));
    const { code, stdout, stderr } = await runProgram(java, args, { env });
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    const lines = stdout.split('\n').filter((line) => line.includes(` ${SHARE} `));
    expect(lines.map((line) => line.replace(/^\S+/, (time) => `${parseTime(time)}`))).toEqual(
      truth
        .filter(({ kind }) => kind === 'trade')
        .map(
          ({ eventTime, action, quantity, price }) =>
            `${eventTime} ${SHARE} ${action} ${quantity} at ${priceText(price)}`,
        ),
    );
  }, 900_000);

  it('trades-with-bbo gives each trade the BBO that it met', async () => {
    const before = (seq: string, side: string) => {
      const quote = truth.findLast((row) => row.kind === 'bbo' && row.side === side && Number(row.seq) < Number(seq));
      return [priceText(quote.price), quote.quantity];
    };
    const expected = truth
      .filter(({ kind, action }) => kind === 'trade' && action === 'NEW')
      .map(({ seq, price, quantity, aggressor }) => ({
        ...{ marketSequence: seq, price: priceText(price), quantity, aggressor },
        ...{ bid: before(seq, 'BID'), ask: before(seq, 'ASK') },
      }));
    const { code, stdout, stderr } = await start(TSX, 'trades-with-bbo.mts', SHARE).result;
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    const joined = parseLines(stdout);
    expect(joined).toEqual(expected);

    // The rule itself is checked by what matching means: an order's first fill is at the price that it met.
    const firstFills = joined.filter(
      ({ marketSequence, aggressor }, at) =>
        aggressor !== 'UNKNOWN' && marketSequence !== joined[at - 1]?.marketSequence,
    );
    expect(firstFills.length).toBeGreaterThan(100);
    expect(
      firstFills.filter(({ price, aggressor, bid, ask }) => price !== (aggressor === 'BUY' ? ask : bid)[0]),
    ).toEqual([]);
  });
});
