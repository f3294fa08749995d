import { AmbiguousName, getBook, getLatest, getQuote, listEmms, listInstruments } from '@tickbridge/client';
import { parseDay } from '@tickbridge/events';
import { Redis } from 'ioredis';
import type { EventScript } from '../../libs/redis/src/testing/event-script';
import { servers, uniquePrefix } from '../support/servers';
import { ScriptedWriter } from './scripted-writer';

const client = { redis: { url: servers().redis }, prefix: uniquePrefix() };
const EXPIRIES = ['2099-03-13', '2099-03-20', '2099-06-19'];
/** In order: by value, and not by text or raw integer. */
const STRIKES = [
  [-25n, 1],
  [-2n, 0],
  [950n, 2],
  [10n, 0],
  [1000n, 1],
] as const;
const CONTRACTS = [
  { contractId: 'optiq:70', mic: 'XMON', underlyingIsin: 'FR1' },
  { contractId: 'optiq:700', mic: 'XMON', underlyingId: 'optiq:3' },
  { contractId: 'optiq:71', mic: 'XEUE', underlyingIsin: 'FR1', underlyingId: 'optiq:2' },
];
const OPTIONS = CONTRACTS.flatMap((contract) =>
  EXPIRIES.flatMap((expiry) =>
    STRIKES.flatMap(([strike, strikeDecimals]) =>
      ['CALL', 'PUT'].map((optionType) => ({
        ...contract,
        kind: 'OPTION',
        expiry,
        strike,
        strikeDecimals,
        optionType,
      })),
    ),
  ),
).map((option, place) => ({ ...option, id: `optiq:${1000 + ((place * 37) % 97)}` }));

async function publish(write: (script: EventScript) => unknown) {
  const run = await ScriptedWriter.open(servers().redis, client.prefix, { live: false });
  run.commit(write);
  await run.writer.close();
}

async function listed(options = {}, limit = 7) {
  const ids: string[] = [];
  for (let after: string | null | undefined; after !== null;) {
    const { instruments, next } = await listInstruments(client, { ...options, limit, after });
    if (next !== null) expect(instruments).toHaveLength(limit);
    ids.push(...instruments.map(({ instrumentId }) => instrumentId));
    after = next;
  }
  return ids;
}
const optionsWith = (passes) => OPTIONS.filter(passes).map(({ id }) => id);

beforeAll(() =>
  publish((script) => {
    script.instrument('optiq:1', { isin: 'FR1', mnemonic: 'TWO', mic: 'XPAR' });
    script.instrument('optiq:2', { isin: 'FR1', mnemonic: 'TWO', mic: 'XAMS' });
    script.instrument('optiq:3', { isin: 'FR3', mnemonic: 'ONE', mic: 'XPAR' });
    script.depth('optiq:3', 'IMAGE').trade('optiq:3', 5n, 1n);
    script.event('instruments', 'optiq:70', { kind: 'CONTRACT', productCode: 'TW1', mic: 'XMON' });
    script.event('instruments', 'amr:A B', { kind: 'FUTURE', mic: 'É X', expiryMonth: '2099-03' });
    for (const { id, expiry, ...terms } of OPTIONS.toReversed()) {
      script.event('instruments', id, { ...terms, expiry: parseDay(expiry) } as never);
    }
  }),
);

test('a chain comes in strike order, whether its contract or its underlying is named, by any name', async () => {
  const chain = (id: string) => optionsWith(({ contractId, expiry }) => contractId === id && expiry === EXPIRIES[1]);
  const expiry = EXPIRIES[1];
  for (const contract of ['optiq:70', 'tw1']) expect(await listed({ contract, expiry })).toEqual(chain('optiq:70'));
  for (const underlying of ['optiq:3', 'FR3', 'one'])
    expect(await listed({ underlying, expiry })).toEqual(chain('optiq:700'));
  for (const underlying of ['optiq:1', 'FR1', 'TWO']) {
    expect(await listed({ underlying, expiry })).toEqual([...chain('optiq:71'), ...chain('optiq:70')]);
  }
});

test('each filter holds alone and with others, and pages neither skip nor repeat', async () => {
  expect((await listed()).sort()).toEqual([...new Set(await listed({}, 1000))].sort());
  expect(await listed({}, 1)).toHaveLength(OPTIONS.length + 5);
  expect(await listed({ mic: 'xpar' })).toEqual(['optiq:1', 'optiq:3']);
  expect(await listed({ mic: 'É X' })).toEqual(['amr:A B']);
  expect(await listed({ kind: 'equity' })).toEqual(['optiq:2', 'optiq:1', 'optiq:3']);
  expect(await listed({ mic: 'XMON', expiry: '2099-03' })).toEqual(
    optionsWith(({ mic, expiry }) => mic === 'XMON' && expiry < '2099-04'),
  );
  expect(await listed({ expiry: '2099-03' })).toHaveLength(61);
  for (const none of [{ kind: 'OPT' }, { contract: 'optiq:7' }, { underlying: 'NONE' }, { expiry: '2099-04' }]) {
    expect(await listed(none)).toEqual([]);
  }
});

test.each([{ limit: 0 }, { limit: 1001 }, { expiry: 'March' }, { after: 'nonsense' }])('it refuses %j', (options) =>
  expect(listInstruments(client, options)).rejects.toThrow(`${Object.keys(options)}: must be`),
);

test('a name does for an id, unless several listings have it', async () => {
  for (const name of ['one', 'FR3']) {
    const values = [getBook(client, name), getQuote(client, name), getLatest(client, 'trades', name)];
    for (const value of values) expect(await value).toMatchObject({ instrumentId: 'optiq:3' });
    expect(await listEmms(client, name)).toEqual([1]);
  }
  expect([await getBook(client, 'NONE'), await getQuote(client, 'NONE')]).toEqual([null, null]);
  const error = await getQuote(client, 'FR1').catch((thrown) => thrown);
  expect(error).toBeInstanceOf(AmbiguousName);
  expect(error.message).toBe("FR1 matches 2 listings; give one's id: optiq:1 on XPAR, optiq:2 on XAMS");
});

test('an instrument whose terms change is listed once, in its new place', async () => {
  const [{ id, expiry, ...terms }] = OPTIONS;
  await publish((script) =>
    script.event('instruments', id, { ...terms, strike: 99_999n, expiry: parseDay(expiry) } as never),
  );
  const chain = await listed({ contract: 'optiq:70', expiry });
  expect([chain.length, chain.indexOf(id)]).toEqual([10, 9]);
  const redis = new Redis(servers().redis);
  expect(await redis.zcard(`${client.prefix}:instruments`).finally(() => redis.disconnect())).toBe(OPTIONS.length + 5);
});
