import { once } from 'node:events';
import { request } from 'node:http';
import { join } from 'node:path';
import { LIMITS } from '@tickbridge/gateway';
import { KafkaReader } from '@tickbridge/kafka';
import { pythonWith } from '../../deploy/local-stack';
import { EVENT_TIME } from '../../libs/redis/src/testing/event-script';
import { runCli } from '../support/cli';
import { outputOf } from '../support/program';
import { eventually, until } from '../support/wait';
import { getJson, openGateway, serverFlags } from './rig';
import { client, DEEP, gateway, gatewayWith, get, HUGE, ID, INDEX, publisher, servers } from './scene';

const TOKEN = 's3cr+t/==';
const BEARER = { authorization: `Bearer ${TOKEN}` };

let guarded;
beforeAll(async () => void (guarded = await openGateway(servers, { token: TOKEN, allowedHosts: ['md.test'] })));
afterAll(() => guarded?.close());

describe('HTTP', () => {
  it('gives a book with exact 64-bit values, cut to the levels asked for', async () => {
    await eventually(async () =>
      expect((await get(`/v1/books/${ID}`)).body).toMatchObject({
        ...{ state: 'LIVE', emm: 1, priceDecimals: 4, eventTime: String(EVENT_TIME) },
        bids: [
          { price: null, quantity: '5' },
          { price: '-7', quantity: String(HUGE) },
        ],
        asks: [{ price: String(HUGE), quantity: '1', orders: null }],
      }),
    );
    expect((await get(`/v1/books/optiq%3A1?emm=7`)).body.bids).toMatchObject([{ price: '2' }]);
    expect((await get(`/v1/books/${DEEP}?levels=3`)).body.bids).toHaveLength(3);
    expect((await get(`/v1/books/${DEEP}`)).body.bids).toHaveLength(LIMITS.levels);
  });

  it('gives health, and the trades from before it started', async () => {
    await eventually(async () =>
      expect((await get('/v1/health')).body).toMatchObject({
        ...{ ok: true, problems: [], kafka: true, redis: true, instruments: 4 },
        channels: [{ channel: 10089, beating: true, lines: [{ name: 'A', up: true }] }],
      }),
    );
    expect((await get(`/v1/trades/${ID}`)).body.trades).toMatchObject([{ price: String(HUGE), quantity: '3' }]);
  });

  it('gives a quote, and takes an ISIN or a mnemonic for any id', async () => {
    await until(async () => (await get('/v1/quotes/ele')).body.state === 'LIVE', 'the quote');
    expect((await get('/v1/quotes/ele')).body).toMatchObject({
      phase: 'CALL',
      high: `${HUGE}`,
      volume: '3',
      low: null,
    });
    for (const path of ['quotes/ZZ0000000016', 'books/ELE', 'instruments/ele']) {
      expect((await get(`/v1/${path}`)).body.instrumentId).toBe(ID);
    }
    expect((await get('/v1/trades/ELE?emm=1')).body.trades).toHaveLength(1);
    const reader = await client();
    reader.subscribe('a', 'ELE', { trades: false });
    reader.subscribe('b', 'ZZ0000000024');
    expect(await reader.answer('a', 'subscribed')).toMatchObject({ instrumentId: ID });
    expect(await reader.answer('b', 'error')).toMatchObject({ code: 'ambiguous' });
    await reader.book('a');
    expect(reader.of('trades')).toEqual([]);
  });

  it('lists instruments a page at a time', async () => {
    const first = (await get('/v1/listings?mic=XPAR&limit=1')).body;
    expect(first.instruments).toMatchObject([{ instrumentId: ID, mnemonic: 'ELE' }]);
    expect((await get(`/v1/listings?mic=XPAR&after=${first.next}`)).body).toMatchObject({
      instruments: [{ instrumentId: 'optiq:10' }],
      next: null,
    });
  });

  it.each([
    ['/v1/books/ZZ0000000024', 409, 'optiq:10 on XPAR, optiq:11 on XAMS'],
    ['/v1/quotes/NONE', 404, 'NONE is not known'],
    [`/v1/quotes/${INDEX}`, 404, 'has no quote'],
    ['/v1/listings?expiry=March', 400, 'expiry: '],
    ['/v1/listings?limit=1001', 400, 'limit: '],
    ['/v1/listings?after=x', 400, 'after: '],
    ['/v1/books/optiq:404', 404, 'optiq:404 is not known'],
    [`/v1/books/${INDEX}`, 404, 'has no book'],
    [`/v1/books/${ID}?emm=2`, 404, 'no book on EMM 2'],
    [`/v1/books/${ID}?emm=`, 400, 'emm: '],
    [`/v1/books/${ID}?levels=1001`, 400, 'levels: '],
    [`/v1/books/${ID}?depth=5`, 400, 'depth'],
    ['/v1/books/a%7Db', 400, 'instrumentId: '],
    ['/v1/books/%zz', 400, 'malformed'],
    ['/v1/instruments?limit=101', 400, 'limit: '],
    [`/v1/instruments?q=${'x'.repeat(101)}`, 400, 'q: '],
    ['/v1/stream', 400, 'WebSocket'],
    ['/v1/executions', 404, 'no such path'],
    ['/v1/sessions', 404, 'no such path'],
  ])('refuses %s', async (path, status, message) => {
    expect(await get(path)).toMatchObject({ status, body: { message: expect.stringContaining(message) } });
  });

  it('is read-only, and reads no topic but the five public ones that it shows', async () => {
    expect((await fetch(`${gateway.url}/v1/health`, { method: 'POST', body: '{}' })).status).toBe(400);
    const fetches = jest.spyOn(KafkaReader.prototype, 'fetchPacked');
    const reader = await client((await gatewayWith({})).url);
    reader.subscribe('a', ID, { topic: 'executions' });
    await reader.answer('a', 'error');
    reader.subscribe('b', ID);
    await reader.book('b');
    const topics = new Set(fetches.mock.calls.map(([topic]) => topic.split('.')[1]));
    expect([...topics].sort()).toEqual(['depth', 'feed', 'instruments', 'status', 'trades']);
  });

  it("has a description that Python's validators accept, and that the real answers fit", async () => {
    const description = (await get('/openapi.json')).body;
    const answers = [];
    for (const path of Object.keys(description.paths).filter((path) => path !== '/healthz')) {
      const [known, unknown] = [ID, 'optiq:404'].map((id) => path.replace('{instrumentId}', id));
      for (const real of [known, unknown, `${known}?x=1`]) answers.push({ path, ...(await get(real)) });
      answers.push({ path, ...(await getJson(guarded.url, known)) });
    }
    expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([200, 400, 401, 404]));
    const reader = await client();
    const requests = [
      { type: 'subscribe', id: 'a', instrumentId: ID },
      { type: 'unsubscribe', id: 'a' },
    ];
    reader.send(requests[0]);
    await Promise.all([reader.book('a'), reader.answer('a', 'status'), reader.answer(undefined, 'heartbeat')]);
    publisher.send((script) => script.depth(ID, 'UPDATE', [['ASK', HUGE, 2n, 1]]));
    await reader.answer('a', 'update');
    [requests[1], requests[1]].forEach(reader.send);
    await reader.answer('a', 'error');
    const kinds = description.components.schemas.StreamMessage.oneOf.map(({ properties }) => properties.type.const);
    expect(new Set(reader.messages.map(({ type }) => type))).toEqual(new Set(kinds));
    answers.push(...reader.messages.map((body) => ({ schema: 'StreamMessage', body })));
    answers.push(...requests.map((body) => ({ schema: 'StreamRequest', body })));
    const wrong = { schema: 'Level', body: { price: 1, quantity: '1', orders: 1 } };
    const input = JSON.stringify({ description, answers: [...answers, wrong] });
    const python = await pythonWith(['openapi-spec-validator==0.7.2']);
    expect(JSON.parse(await outputOf(python, [join(__dirname, 'check_openapi.py')], { input }))).toEqual(wrong);
  });
});

describe('who may read', () => {
  /** `fetch` will not send a Host of our choosing. */
  async function statusOf(url: string, path: string, headers) {
    const [response] = await once(request(url + path, { headers }).end(), 'response');
    return response.resume().statusCode;
  }

  it.each([
    [{ host: 'localhost:9000' }, 200],
    [{ host: '[::1]:9000', origin: 'http://[::1]:9000' }, 200],
    [{ host: 'md.test', origin: 'https://md.test' }, 200],
    [{ origin: 'https://md.test' }, 200],
    [{ host: 'rebound.test' }, 403],
    [{ host: '127.0.0.1.rebound.test' }, 403],
    [{ host: 'rebound.test', origin: 'http://rebound.test' }, 403],
    [{ origin: 'http://127.0.0.1:1' }, 403],
    [{ origin: 'null' }, 403],
  ])('%j gets %d, over HTTP and WebSocket alike', async (given, status) => {
    const headers = { ...given, ...BEARER };
    expect(await statusOf(guarded.url, '/v1/health', headers)).toBe(status);
    const opened = await client(guarded.url, { headers }).then(() => '200', String);
    expect(opened).toContain(String(status));
  });

  it('asks for the token everywhere but the probes, the page and the description', async () => {
    for (const path of ['/v1/health', '/v1/instruments', `/v1/books/${ID}`, `/v1/trades/${ID}`, '/%761/health']) {
      expect(await statusOf(guarded.url, path, {})).toBe(401);
      expect(await statusOf(guarded.url, path, { authorization: `Bearer ${TOKEN}x` })).toBe(401);
    }
    for (const path of ['/', '/page.js', '/openapi.json']) expect(await statusOf(guarded.url, path, {})).toBe(200);
    for (const path of ['/healthz', '/readyz']) expect(await statusOf(guarded.url, path, { host: 'pod' })).toBe(200);
    await expect(client(guarded.url)).rejects.toThrow('401');
    const { socket } = await client(guarded.url, {}, [
      `bearer.${Buffer.from(TOKEN).toString('base64url')}`,
      'tickbridge',
    ]);
    expect(socket.protocol).toBe('tickbridge');
    expect(guarded.logged.join()).not.toContain(TOKEN);
  });

  it('names what is wrong with a command line', async () => {
    const run = (flags, env = {}) => runCli(['gateway', ...serverFlags(servers), ...flags], { env });
    const fails = (code, text) => ({ code, stderr: expect.stringContaining(text) });
    expect(await run([], { TICKBRIDGE_GATEWAY_TOKEN: '' })).toMatchObject(fails(2, 'TOKEN is empty'));
    expect(await run(['--port', '65536'])).toMatchObject(fails(2, 'from 0 to 65535'));
    expect(await run(['--port', new URL(gateway.url).port])).toMatchObject(fails(1, 'the port is in use'));
  });
});
