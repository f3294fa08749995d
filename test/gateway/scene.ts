/** Importing this gives a test file a publisher with a few books, and a gateway on them. */
import { getBook } from '@tickbridge/client';
import { freshServers, ScriptedPublisher } from '../client/scripted-publisher';
import { until } from '../support/wait';
import { connect, getJson, openGateway } from './rig';

jest.setTimeout(300_000);

export const [ID, BUSY, DEEP, INDEX] = ['optiq:1', 'optiq:2', 'optiq:3', 'optiq:9'];
export const HUGE = 2n ** 63n - 25n;

export let servers, publisher: ScriptedPublisher, gateway;
const cleanUps: (() => unknown)[] = [];
export const get = (path: string) => getJson(gateway.url, path);

export async function client(url = gateway.url, ...rest) {
  const made = await connect(url, ...rest);
  cleanUps.push(() => made.socket.terminate());
  return made;
}

export async function gatewayWith(limits) {
  const made = await openGateway(servers, { limits });
  cleanUps.push(made.close);
  return made;
}

const deepLevels = (quantity: bigint) => Array.from({ length: 1200 }, (_, n) => ['BID', HUGE - BigInt(n), quantity, 1]);

beforeAll(async () => {
  servers = freshServers();
  publisher = (await ScriptedPublisher.open(servers)).startHeartbeats();
  await publisher.commit((script) =>
    script
      .instrument(ID, { isin: 'ZZ0000000016', mnemonic: 'ELE', name: 'Électricité Ørsted', mic: 'XPAR' })
      .instrument('optiq:10', { isin: 'ZZ0000000024', mic: 'XPAR' })
      .instrument('optiq:11', { isin: 'ZZ0000000024', mic: 'XAMS' })
      .statistics(ID, { HIGH: HUGE, VOLUME: 3n })
      .instrument(INDEX, { name: 'An index' })
      .depth(ID, 'IMAGE', [
        ['BID', null, 5n, 1],
        ['BID', -7n, HUGE, 2],
        ['ASK', HUGE, 1n, null],
      ])
      .depth(ID, 'IMAGE', [['BID', 2n, 2n, 1]], { emm: 7 })
      .depth(BUSY, 'IMAGE')
      .depth(DEEP, 'IMAGE', deepLevels(1n))
      .event('status', ID, { state: 'CALL' })
      .trade(ID, HUGE, 3n)
      .event('feed', 'channel:10089', { action: 'LINE_UP', state: 'LIVE', line: 'A' }),
  );
  await until(async () => (await getBook(servers, DEEP))?.state === 'LIVE', 'the books in Redis');
  gateway = await openGateway(servers);
});
afterEach(async () => {
  jest.restoreAllMocks();
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});
afterAll(() => Promise.all([gateway?.close(), publisher?.close()]));
