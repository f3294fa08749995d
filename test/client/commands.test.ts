import { getBook } from '@tickbridge/client';
import { runCli, spawnCli } from '../support/cli';
import { until } from '../support/wait';
import { freshServers, ScriptedPublisher } from './scripted-publisher';

jest.setTimeout(180_000);

let servers: ReturnType<typeof freshServers>;
let run: ScriptedPublisher;
let addresses: string[];
let flags: string[];

// A finished replay's books are LIVE whatever the machine's load, and a second run can still add events.
beforeAll(async () => {
  servers = freshServers();
  addresses = ['--kafka', servers.kafka.brokers[0], '--registry', servers.registry.url, '--redis', servers.redis.url];
  flags = [...addresses, '--prefix', servers.prefix];
  const replay = await ScriptedPublisher.open(servers, { live: false });
  replay.send((script) =>
    script
      .instrument('optiq:1', { isin: 'FR0000120271', mnemonic: 'TTE', mic: 'XPAR' })
      .instrument('optiq:2', { isin: 'FR0000120271', mic: 'XBRU' })
      .depth('optiq:1', 'IMAGE', [['BID', 3090500n, 685n, 3]])
      .trade('optiq:1', 3090500n, 10n),
  );
  await replay.close();
  run = await ScriptedPublisher.open(servers, { live: false, cached: false });
  await until(() => getBook(servers, 'optiq:1'), 'the book');
});
afterAll(() => run.close());

test('book shows a ladder or JSON, by mnemonic or id, and exits by itself', async () => {
  const ladder = await runCli(['book', 'tte', ...flags]);
  expect(ladder).toMatchObject({ code: 0, stderr: '' });
  expect(ladder.stdout).toMatch(/^optiq:1 {2}emm 1 {2}TTE.*\nLIVE[^]*3 +685 +309\.0500 \|\n$/);
  expect(JSON.parse((await runCli(['book', 'optiq:1', '--json', ...flags])).stdout)).toMatchObject({
    state: 'LIVE',
    bids: [{ price: '3090500', quantity: '685', orders: 3 }],
    position: { topic: `${servers.prefix}.depth`, offset: '0' },
  });
});

test.each([
  [['book', 'FR0000120271'], 2, /matches 2 listings.*\n {2}optiq:1 {2}XPAR.*\n {2}optiq:2 {2}XBRU/],
  [['book', 'NONE'], 1, /knows no instrument "NONE"/],
  [['book', 'optiq:2'], 1, /optiq:2 has standing data, but no book yet/],
  [['book', 'TTE', '--emm', '7'], 1, /no book on EMM 7; it has one on 1/],
  [['book', 'TTE', '--emm', 'x'], 2, /Give a whole number/],
  [['tail', 'trade'], 2, /"trade" is not a topic: choose from trades, /],
  [['tail', 'other.trades'], 2, /does not have the prefix/],
  [['tail', 'trades', '--since', 'noon'], 2, /--since: "noon" is not a time/],
  [['tail', 'trades', '--since', '2023-08-03', '--until', '2023-08-03'], 2, /--until must be later than --since/],
  [['tail', 'trades', '--instrument', 'NONE'], 1, /has no instrument with the ISIN or mnemonic "NONE"/],
])('%j exits %i, saying why', async (args, code, message) => {
  expect(await runCli([...args, ...flags])).toMatchObject({ code, stdout: '', stderr: expect.stringMatching(message) });
});

test('book --follow prints each change, and Ctrl-C ends it quietly', async () => {
  const child = spawnCli(['book', 'TTE', '--follow', '--json', ...flags]);
  await until(() => child.output.stdout.includes('"quantity":"685"'), 'the first book');
  run.send((script) => script.depth('optiq:1', 'UPDATE', [['ASK', 3091000n, 77n]]));
  await until(() => child.output.stdout.includes('"quantity":"77"'), 'the change');
  child.kill('SIGINT');
  expect(await child.result).toMatchObject({ code: 0, stderr: '' });
});

test('tail takes a topic with or without its prefix', async () => {
  const whole = ['--from-beginning', '--stop-at-end'];
  const plain = await runCli(['tail', 'trades', ...whole, ...flags]);
  expect(plain.stdout).toMatch(
    /^2023-08-03T11:16:44.334437263Z optiq:1\/1 action=NEW price=309.0500 quantity=10 .*\n$/,
  );
  const json = await runCli(['tail', `${servers.prefix}.trades`, '--json', ...whole, ...addresses]);
  expect(JSON.parse(json.stdout)).toMatchObject({ price: '3090500', eventTime: '1691061404334437263' });
  expect([plain.code, json.code]).toEqual([0, 0]);
});

test.each([
  [['--instrument', 'tte', '--until', '2023-08-04'], 1],
  [['--instrument', 'optiq:2', '--until', '2023-08-04'], 0],
  [['--instrument', 'FR0000120271', '--since', '2023-08-03T11:16:44.334437263Z', '--stop-at-end'], 1],
  [['--since', '2023-08-03T11:16:44.334437264Z', '--stop-at-end'], 0],
  [['--until', '2023-08-03T11:16:44.334437263Z'], 0],
])('tail %j prints %i trades, and exits by itself', async (args, count) => {
  const { code, stdout } = await runCli(['tail', 'trades', ...args, ...flags]);
  expect([code, stdout.split('\n').length - 1]).toEqual([0, count]);
});

test.each(['Ctrl-C', 'a closed pipe'])('tail is quiet on %s', async (how) => {
  const quote = () => run.send((script) => script.event('bbo', 'optiq:1', {}));
  const child = spawnCli(['tail', 'bbo', ...flags]);
  await until(() => (quote(), child.output.stdout), 'a first line');
  if (how === 'Ctrl-C') child.kill('SIGINT');
  else child.stdout?.destroy();
  await until(() => (quote(), child.exitCode !== null), 'the exit');
  expect(await child.result).toMatchObject({ code: 0, stderr: '' });
});
