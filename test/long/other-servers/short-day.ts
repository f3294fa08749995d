import { readHistory } from '@tickbridge/client';
import { Joiner } from '../../faults/joiner';
import { textOf, trueText } from '../../faults/live-exchange';
import type { Scene } from '../../faults/scene';
import { connect, serverFlags, spawnGateway } from '../../gateway/rig';
import { parseLines } from '../../guide/truth';
import { cliCommand, runCli } from '../../support/cli';
import { nodeOfVersion } from '../../support/node';
import { outputOf } from '../../support/program';
import { until } from '../../support/wait';

/** Until the scene ends, every command runs on that major version. */
export async function useNode(scene: Scene, major: number) {
  process.env.TICKBRIDGE_NODE = await nodeOfVersion(major);
  scene.defer(() => delete process.env.TICKBRIDGE_NODE);
  expect(await outputOf(cliCommand()[0], ['--version'])).toMatch(`v${major}.`);
}

const described = (trades) =>
  trades
    .map((trade) => `${trade.instrumentId} ${trade.action} ${trade.quantity} ${trade.time ?? trade.eventTime}`)
    .sort();

/**
 * A live day with a handover between two replicas, read by each of our readers: the standby, the read-back, the client,
 * the gateway, `tail` and `archive`. `login` has the flags that those commands need.
 */
export async function expectGoodDay(scene: Scene, archive: string, { seconds = 15, login = [], env = {} } = {}) {
  const { ingest: leader, spare } = await scene.open({ rate: 100, seed: 1 }, { imageInterval: '1s' });
  const { client, exchange } = scene;
  const flags = [...serverFlags(client), ...login];
  const gateway = await spawnGateway(flags, { env });
  scene.defer(() => (gateway.child.kill('SIGKILL'), gateway.child.result));
  const joiners = await Promise.all(exchange.books.map((book) => scene.own(new Joiner(client, book))));
  const [shown] = exchange.books;
  const screen = await connect(gateway.url);
  scene.defer(() => screen.socket.close());
  screen.subscribe('book', shown.instrumentId, { emm: shown.emm, levels: 1000 });

  const standby = await scene.start(spare, { imageInterval: '1s' });
  const since = Date.now();
  await until(() => Date.now() > since + 1000 * seconds, 'some trading', 2000 * seconds);
  await until(async () => (await (await standby.get('/readyz')).json()).inStep, 'the standby to be in step');
  const first = await leader.stop('SIGTERM');
  const traded = exchange.trades.size;
  await until(() => exchange.trades.size > traded + 10, 'trades after the handover');
  await Promise.all([scene.expectRedisFilled(), ...joiners.map((joiner) => joiner.catchUp())]);
  expect(joiners.flatMap(({ faults }) => faults)).toEqual([]);
  expect(screen.of('update').length).toBeGreaterThan(0);
  for (const book of screen.books.book.filter(({ state }) => state === 'LIVE')) {
    expect(textOf(book)).toBe(trueText(shown, BigInt(book.marketSequence)));
  }

  await exchange.stop();
  const tail = async () =>
    parseLines(
      (await runCli(['tail', 'trades', '--from-beginning', '--stop-at-end', '--json', ...flags], { env })).stdout,
    );
  const truth = described([...exchange.trades.values()]);
  await until(async () => (await tail()).length >= truth.length, 'the last trades');
  const second = await standby.stop('SIGTERM');
  expect(described(await tail())).toEqual(truth);
  expect(await runCli(['archive', '--once', '--out', archive, ...flags], { env })).toMatchObject({ code: 0 });
  const archived = [];
  for await (const row of readHistory({ directory: archive, prefix: scene.prefix }, 'trades')) archived.push(row);
  expect(described(archived)).toEqual(truth);

  expect([first.code, second.code]).toEqual([0, 0]);
  // Node's own warnings, as of a deprecation, are not JSON.
  const logs = [first.stderr, second.stderr, gateway.child.output.stderr].flatMap(parseLines);
  expect(logs.filter(({ level }) => level === 'error')).toEqual([]);
  return logs.map(({ msg }) => msg as string);
}
