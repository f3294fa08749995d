import { freshServers, ScriptedPublisher } from '../client/scripted-publisher';
import { until } from '../support/wait';
import { getJson, serverFlags, spawnGateway } from './rig';

test('search finds one of 100,000 instruments on Kafka by id, ISIN, mnemonic or name, and a new one too', async () => {
  const servers = freshServers();
  const publisher = await ScriptedPublisher.open(servers, { cached: false });
  for (let first = 0; first < 100_000; first += 2000) {
    await publisher.commit((script) => {
      for (let n = first; n < first + 2000; n++) {
        const name = n === 76_543 ? 'Crédit Sjømat' : `Société ${n}`;
        script.instrument(`optiq:${n}`, { isin: `ZZ${1e9 + n}`, mnemonic: `M${n.toString(36).toUpperCase()}`, name });
      }
    });
  }
  const { child, url } = await spawnGateway(serverFlags(servers));
  const search = async (q: string) => (await getJson(url, `/v1/instruments?${new URLSearchParams({ q })}`)).body;
  try {
    for (const [query, n] of [
      ['optiq:7', 7],
      ['zz1000099999', 99_999],
      ['mzz', 1295],
      ['credit SJOMAT', 76_543],
      ['société 5000', 5000],
    ] as const) {
      expect((await search(query)).instruments[0].instrumentId).toBe(`optiq:${n}`);
    }
    expect(await search('societe')).toMatchObject({ total: 99_999, instruments: { length: 20 } });
    await publisher.commit((script) => script.instrument('optiq:100000', { name: 'Nouveauté' }));
    await until(async () => (await search('nouveaute')).total === 1, 'the new instrument');
  } finally {
    child.kill('SIGKILL');
    await publisher.close();
  }
}, 300_000);
