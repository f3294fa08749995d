// Everything stored here is written by the last release's own build. A running group is in mixed-releases.long.ts,
// and backfill's captures are in released-backfill.long.ts.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { getBook, streamEvents } from '@tickbridge/client';
import { loadIngestConfig } from '@tickbridge/config';
import { toExactJson, type Topic } from '@tickbridge/events';
import { OrderSession } from '@tickbridge/optiq-oeg/session';
import { TcpServers } from '@tickbridge/simulator';
import { parse } from 'yaml';
import { startKafka } from '../../deploy/local-stack';
import { upTo } from '../../libs/outbox/src/testing/counting-feed';
import { Release } from '../helm/chart';
import { eventsUnder, load, save } from '../history/output';
import { writeDay } from '../history/simulated-day';
import { orderOf, SETTINGS, World } from '../oeg/session-rig';
import { fedIngests } from '../spool/fed-ingest';
import { runCli } from '../support/cli';
import { outputOf, spawnProgram } from '../support/program';
import { builtRelease, releaseObstacle } from '../support/release';
import { scratchDirectories } from '../support/scratch';
import { servers, uniquePrefix } from '../support/servers';
import { describeUnless } from '../support/skip';
import { freePort, until } from '../support/wait';

jest.setTimeout(600_000);
const scratch = scratchDirectories();
const startIngest = fedIngests();

function clientOf(prefix: string, broker = servers().kafka) {
  return {
    kafka: { brokers: [broker] },
    registry: { url: servers().registry },
    redis: { url: servers().redis },
    prefix,
  };
}

/** As JSON has them, whichever release's schema they were written in. */
async function published(client: ReturnType<typeof clientOf>, topic: Topic) {
  const events = [];
  for await (const event of streamEvents(client, topic, { from: 'beginning', stopAtEnd: true }))
    events.push(JSON.parse(toExactJson(event)));
  return events;
}

describeUnless(releaseObstacle(), 'an upgrade from the last release', () => {
  let root: string;
  const released = (args: readonly string[]) =>
    spawnProgram(process.execPath, [join(root, 'bin/tickbridge.js'), ...args]);
  beforeAll(async () => void (root = await builtRelease()));

  it.each(['examples/ingest.yaml', 'deploy/demo.yaml'])('reads its config %s', (name) => {
    const { prefix, group, channels } = parse(readFileSync(join(root, name), 'utf8'));
    expect(loadIngestConfig(join(root, name))).toMatchObject({
      ...{ prefix, group },
      channels: channels.map(({ id, snapshot }) => ({ id, lines: [{}, {}], snapshot: { id: snapshot.id } })),
    });
  });

  it("takes its site's Helm values", async () => {
    const values = join(root, 'examples/site.yaml');
    const { groups } = parse(readFileSync(values, 'utf8'));
    expect(
      (await Release.render(values))
        .all('StatefulSet')
        .map(({ metadata }) => metadata.name)
        .sort(),
    ).toEqual(
      Object.keys(groups)
        .sort()
        .map((name) => expect.stringContaining(name)),
    );
  });

  it('publishes what its spool holds, and nothing again that its ledger has', async () => {
    const broker = await startKafka();
    try {
      const config = { shutdownTimeout: '1s' };
      const ingest = await startIngest({ brokers: [broker.address], waitsForDisk: true, config, command: released });
      const client = clientOf(ingest.prefix, broker.address);
      const committed = Array.from({ length: 40 }, () => ingest.exchange.next());
      await ingest.send(committed);
      await ingest.caughtUp();
      await until(async () => (await published(client, 'trades')).length === 40, 'the first commit');
      broker.pause();
      await ingest.run(500);
      expect((await ingest.stop('SIGTERM')).code).toBe(0);
      expect(ingest.spoolFiles).not.toEqual([]);
      broker.resume();

      ingest.settings.command = undefined;
      await ingest.start();
      // A line that lags brings the committed packets again.
      await ingest.send(committed);
      await ingest.run(50);
      const prices = async () => (await published(client, 'trades')).map(({ price }) => Number(price));
      await until(async () => (await prices()).includes(ingest.exchange.trades), 'the last trade');
      await ingest.caughtUp();
      expect((await ingest.stop('SIGTERM')).code).toBe(0);
      expect(await prices()).toEqual(upTo(590));
    } finally {
      await broker.stop();
    }
  });

  it('goes on with its order journal, and knows the orders that rest', async () => {
    const [world, port] = [new World(), await freePort()];
    const gateway = await TcpServers.openGateway(world.simulation, [port]);
    const gateways = [{ host: '127.0.0.1', port }];
    const settings = { ...SETTINGS, gateways, journal: join(scratch(), 'journal'), heartbeatMillis: 60_000 };
    const { investmentDecisionWithinFirmShortCode: code, ...formerSettings } = settings;
    const { symbolIndex, side, price } = orderOf(world);
    const script = `const { OrderSession } = require(${JSON.stringify(join(root, 'dist/oeg.js'))});
      const session = new OrderSession({ ...${JSON.stringify(formerSettings)}, onReport() {} });
      const order = { symbolIndex: ${symbolIndex}, side: '${side}', price: ${price}n, cancelOnDisconnect: false };
      const fields = { MiFIDShortcodes: [{ investmentDecisionWFirmShortCode: ${code} }] };
      session.open().then(async () => {
        for (const id of [1n, 2n]) console.log((await session.newOrder({ ...order, fields, quantity: id, clientOrderId: id })).status);
        await session.close();
      });`;
    const reports = [];
    const session = new OrderSession({ ...settings, onReport: ({ kind }) => reports.push(kind) });
    try {
      expect(await outputOf(process.execPath, ['--eval', script])).toBe('DONE\nDONE\n');
      await session.open();
      await until(() => session.orders().length === 2, 'the orders');
      expect(await session.cancel({ originalClientOrderId: 1n })).toMatchObject({ status: 'DONE' });
      expect(session.orders()).toMatchObject([{ clientOrderId: 2n, price, quantity: 2n }]);
      expect(reports).toEqual(['CANCELLED']);
    } finally {
      await session.close();
      await gateway.close();
    }
  });

  describe("with backfill's marks of CSV files", () => {
    let whole: string, clean: string;
    beforeAll(async () => {
      whole = (await writeDay(scratch(), { seed: 3, durationSeconds: 20, rate: 100 })).csv;
      await load(whole, (clean = scratch()));
    });

    function inFiles() {
      const out = scratch();
      return {
        flags: ['--out', out],
        events: async (topic: Topic) => eventsUnder(out, topic),
        book: async ({ instrumentId, emm }) =>
          eventsUnder(out, 'books').find((book) => book.instrumentId === instrumentId && book.emm === emm),
      };
    }

    function inKafka() {
      const [client, config] = [clientOf(uniquePrefix()), join(scratch(), 'config.yaml')];
      writeFileSync(config, JSON.stringify({ ...client, kafka: { ...client.kafka, partitions: 1 } }));
      return {
        flags: ['--config', config, '--prefix', client.prefix],
        events: (topic: Topic) => published(client, topic),
        book: async ({ instrumentId, emm }) => JSON.parse(toExactJson(await getBook(client, instrumentId, { emm }))),
      };
    }

    const termsOf = (facts) =>
      facts.map(({ action, instrumentId, price, quantity }) => `${action} ${instrumentId} ${price} ${quantity}`).sort();

    describe.each([
      ['files', inFiles],
      ['Kafka', inKafka],
    ])('in %s', (_, open) => {
      it('loads nothing twice', async () => {
        const { flags } = open();
        expect(await released(['backfill', whole, ...flags]).result).toMatchObject({ code: 0 });
        const again = await runCli(['backfill', whole, ...flags]);
        expect(again).toMatchObject({ code: 0, stderr: expect.stringContaining('gave 0 new events') });
      });

      it('completes downloads that had broken off', async () => {
        const [{ flags, events, book }, cut] = [open(), scratch()];
        for (const name of readdirSync(whole)) {
          const bytes = readFileSync(join(whole, name));
          save(join(cut, name), bytes.subarray(0, bytes.length * 0.7));
        }
        await released(['backfill', cut, ...flags]).result;
        const before = (await events('trades')).length;
        expect([before > 0, before < eventsUnder(clean, 'trades').length]).toEqual([true, true]);

        const { code, stderr } = await runCli(['backfill', whole, ...flags]);
        expect(termsOf(await events('trades'))).toEqual(termsOf(eventsUnder(clean, 'trades')));
        expect(eventsUnder(clean, 'books')).not.toEqual([]);
        for (const { instrumentId, emm, state, bids, asks } of eventsUnder(clean, 'books'))
          expect(await book({ instrumentId, emm })).toMatchObject({ state, bids, asks });
        expect({ code, stderr }).toMatchObject({ code: 0 });
      });
    });
  });
});
