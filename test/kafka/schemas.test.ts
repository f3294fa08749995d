import { BatchCursor, decodeEvent, exactAvroOptions, TOPICS } from '@tickbridge/events';
import { KafkaReader, registerSchemas, SchemaIds, surveyIds, surveySchemas } from '@tickbridge/kafka';
import { Type } from 'avsc';
import { CountingFeed } from '../../libs/outbox/src/testing/counting-feed';
import { refold } from '../../services/backfill/src/servers/refold';
import { servers, uniquePrefix } from '../support/servers';
import { until } from '../support/wait';
import { CONFLUENT_HEADER_BYTES, rigs, stockClient } from './kafka-rig';
import { registryRelay } from './registry-relay';

const newRig = rigs();
const cleanUps: (() => unknown)[] = [];
afterEach(() => Promise.all(cleanUps.splice(0).map((each) => each())));

async function relay(answer: Parameters<typeof registryRelay>[1]) {
  const { url, stop } = await registryRelay(servers().registry, answer);
  cleanUps.push(stop);
  return { url };
}

const newSchemas = () => [
  { subject: `${uniquePrefix()}-value`, schema: { type: 'record', name: 'One', namespace: 'test', fields: [] } },
];
const isWrite = ({ method, url }) => method === 'PUT' || (method === 'POST' && url.endsWith('/versions'));

describe.each([
  [422, { error_code: 42205, message: 'Subject x-value is in read-only mode' }],
  [409, { error_code: 409, message: 'Unsupported write operation. Storage is in read-only mode.' }],
])('a read-only registry that answers %i', (status, body) => {
  const readOnly = () => relay((asked) => (isWrite(asked) ? { status, body } : null));

  test('is named as such', async () => {
    const { message } = await registerSchemas(await readOnly(), newSchemas()).catch((error) => error);
    expect(message).toMatch(/^The schema registry at .* is read-only.*READWRITE/);
    expect(message).not.toMatch(/incompatible|remove the topic/);
  });

  test('will do if it has the schemas', async () => {
    const schemas = newSchemas();
    const ids = await registerSchemas({ url: servers().registry }, schemas);
    expect(await registerSchemas(await readOnly(), schemas)).toEqual(ids);
  });
});

describe.each([401, 403, 405])('an account that may only look schemas up, and is told %i', (status) => {
  const isLookUp = ({ url }) => /\/(subjects\/[^/]+|schemas\/ids\/\d+)$/.test(url);

  test('is told what is missing and who can mend it, and then finds the ids', async () => {
    const registry = await relay((asked) => (isLookUp(asked) ? null : { status, body: {} }));
    const schemas = newSchemas();
    const remedy = expect.stringContaining('an administrator run "tickbridge register-schemas --prefix');
    await expect(registerSchemas(registry, schemas)).rejects.toMatchObject({ message: remedy });
    expect((await surveySchemas(registry, schemas)).problems).toEqual([
      { fact: expect.stringContaining(schemas[0].subject), remedy },
    ]);
    // The question whether it may write must store nothing where it may.
    expect(await surveySchemas({ url: servers().registry }, schemas)).toMatchObject({ problems: [] });
    expect((await fetch(`${servers().registry}/subjects/${schemas[0].subject}/versions`)).status).toBe(404);

    const ids = await registerSchemas({ url: servers().registry }, schemas);
    expect(await registerSchemas(registry, schemas)).toEqual(ids);
    expect(await surveySchemas(registry, schemas)).toEqual({ missing: [], problems: [] });
  });
});

test.each([429, 503])('a registry that answers %i is tried again', async (status) => {
  let refusals = 3;
  const busy = await relay((asked) => (isWrite(asked) && refusals-- > 0 ? { status, body: {} } : null));
  const schemas = newSchemas();
  expect(await registerSchemas(busy, schemas)).toEqual(await registerSchemas({ url: servers().registry }, schemas));
  expect(refusals).toBeLessThan(0);
});

test("the registry's password is read at each request", async () => {
  const logins = new Set<string>();
  const auth = { username: 'feed', password: 'old' };
  const { url } = await relay(({ headers }) => {
    logins.add(String(Buffer.from(headers.authorization.replace('Basic ', ''), 'base64')));
    auth.password = 'new';
    return null;
  });
  await registerSchemas({ url, auth }, newSchemas());
  expect([...logins]).toEqual(['feed:old', 'feed:new']);
});

test('a lost id is a problem for as long as it cannot be registered again, and a silent registry is none', async () => {
  let state = 'well';
  let checks = 0;
  const registry = await relay((asked) => {
    if (asked.url.includes('/schemas/ids/')) checks++;
    if (state === 'well') return null;
    if (state === 'denying') return { status: 403, body: {} };
    return isWrite(asked) ? { status: 422, body: { message: 'in read-only mode' } } : { status: 404, body: {} };
  });
  const logged: string[] = [];
  const ids = await SchemaIds.register({
    registry,
    schemas: newSchemas(),
    checkMillis: 10,
    onLog: (_, text) => logged.push(text),
  });
  cleanUps.push(() => ids.close());
  await until(() => checks >= 2, 'checks');
  state = 'denying';
  await until(() => checks >= 12, 'failed checks');
  expect([ids.problems(), logged]).toEqual([[], []]);
  state = 'empty and read-only';
  await until(() => logged.length >= 2, 'the loss and its cause');
  expect(logged).toEqual([expect.stringContaining('no longer has'), expect.stringContaining('is read-only')]);
  expect([ids.losses, ids.problems()]).toMatchObject([1, [{ kind: 'SCHEMA_IDS_LOST', since: expect.any(Number) }]]);
  state = 'well';
  await until(() => ids.problems().length === 0, 'the end of the problem');
});

describe("a record in another release's schema", () => {
  async function setUp() {
    const rig = newRig();
    const sink = await rig.open({ live: false, partitions: 1 });
    new CountingFeed((batch) => sink.write(batch)).run(1).flush();
    await sink.close();
    const [{ key, value }] = await rig.read('trades');
    const event = decodeEvent('trades', value.subarray(CONFLUENT_HEADER_BYTES));
    // With a field more, and at the front, so that its bytes cannot pass for this release's.
    const own = TOPICS.find(({ topic }) => topic === 'trades').schema;
    const schema = { ...own, fields: [{ name: 'later', type: ['null', 'string'], default: null }, ...own.fields] };
    const registry = { url: servers().registry };
    const topic = `${rig.prefix}.trades`;
    const [id] = await registerSchemas(registry, [{ subject: `${topic}-value`, schema }]);
    const body = Type.forSchema(schema as never, exactAvroOptions()).toBuffer({ ...event, later: 'x', tradeId: '2' });
    const producer = stockClient().producer();
    await producer.connect();
    const reader = await KafkaReader.connect({ brokers: [rig.broker] });
    cleanUps.push(
      () => producer.disconnect(),
      () => reader.close(),
    );
    const send = (under: number) => {
      const header = Buffer.alloc(CONFLUENT_HEADER_BYTES);
      header.writeInt32BE(under, 1);
      return producer.send({ topic, messages: [{ key, value: Buffer.concat([header, body]) }] });
    };
    await send(id);
    const folded = async () => {
      const events = [];
      await refold(reader, { registry, prefix: rig.prefix }, {}, (batch) => {
        for (const each = new BatchCursor(batch); each.next();) {
          if (TOPICS[each.topic].topic === 'trades') events.push(decodeEvent('trades', each.value()));
        }
      });
      return events;
    };
    return { rig, event, send, folded, survey: () => surveyIds(reader, registry, topic, own.name) };
  }

  test("reaches Redis from a backfill's refold as this release would have written it", async () => {
    const { event, folded, survey } = await setUp();
    expect(await folded()).toEqual([event, { ...event, tradeId: '2' }]);
    expect(await survey()).toBeNull();
  });

  test("stops the refold, and is found by the survey, if its id is another topic's", async () => {
    const { rig, send, folded, survey } = await setUp();
    const id = (await rig.read('bbo'))[0].value.readInt32BE(1);
    await send(id);
    await expect(folded()).rejects.toThrow(`cannot read the record at ${rig.prefix}.trades, partition 0, offset 3`);
    expect(await survey()).toMatchObject({
      fact: expect.stringContaining(`with schema id ${id}, which`),
      ofNewest: true,
    });
  });
});

test('the survey sees the newest record of every partition, though one fetch cannot hold them', async () => {
  const rig = newRig();
  const ids = [900_000, 900_001, 900_002, 900_003, 900_004, 900_005];
  await (await rig.open({ live: false, partitions: ids.length })).close();
  const topic = `${rig.prefix}.trades`;
  const [producer, reader] = [stockClient().producer(), await KafkaReader.connect({ brokers: [rig.broker] })];
  cleanUps.push(
    () => producer.disconnect(),
    () => reader.close(),
  );
  await producer.connect();
  for (const [partition, id] of ids.entries()) {
    const value = Buffer.alloc(900_000);
    value.writeInt32BE(id, 1);
    await producer.send({ topic, messages: [{ key: 'key', partition, value }] });
  }
  const { fact } = await surveyIds(reader, { url: servers().registry }, topic, 'Trade');
  expect(
    fact
      .match(/9000\d\d/g)
      .map(Number)
      .sort(),
  ).toEqual(ids);
});
