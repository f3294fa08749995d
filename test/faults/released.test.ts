import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { findInstruments, getBook, getLatest, toJson } from '@tickbridge/client';
import { registerSchemas } from '@tickbridge/kafka';
import { Redis } from 'ioredis';
import { breachesOf, currentRelease } from '../../tools/released/breaches';
import {
  readRelease,
  type Release,
  releaseNumbers,
  RELEASES_DIRECTORY,
  writeRelease,
} from '../../tools/released/releases';
import { runProgram, typeScriptCommand } from '../support/program';
import { PROJECT_ROOT } from '../support/root';
import { scratchDirectories } from '../support/scratch';
import { servers, uniquePrefix } from '../support/servers';

const NUMBERS = releaseNumbers(RELEASES_DIRECTORY);
const release = (number: number) => readRelease(RELEASES_DIRECTORY, number);
const scratch = scratchDirectories();
let current: Release;
beforeAll(async () => void (current = await currentRelease(servers().redis, uniquePrefix())));

describe.each(NUMBERS)('release %i', (number) => {
  test('and this checkout read each other, and no field or Redis value is lost', () => {
    expect(breachesOf(release(number), current)).toEqual([]);
  });

  test("has Redis values that today's client reads", async () => {
    const client = { redis: { url: servers().redis }, prefix: uniquePrefix() };
    const values = release(number).redis;
    const redis = new Redis(client.redis.url);
    for (const [key, value] of Object.entries(values)) {
      const name = `${client.prefix}:${key}`;
      await (Array.isArray(value) ? redis.sadd(name, value) : redis.set(name, JSON.stringify(value)));
    }
    redis.disconnect();
    const json = async (reading: Promise<unknown>) => JSON.parse(toJson(await reading));
    expect(await json(getBook(client, 'optiq:1110'))).toMatchObject(values['book:{optiq:1110}:1']);
    expect(await json(getLatest(client, 'trades', 'optiq:1110'))).toMatchObject(values['trade:{optiq:1110}:1']);
    const [instrument] = await json(findInstruments(client, 'TTE'));
    expect({ ...instrument, position: null }).toMatchObject({
      ...(values['instrument:{optiq:1110}'] as object),
      position: null,
    });
  });
});

test('the registry takes every release and then this checkout, under FULL_TRANSITIVE', async () => {
  const prefix = uniquePrefix();
  for (const { schemas } of [...NUMBERS.map(release), current]) {
    const subjects = Object.entries(schemas).map(([topic, schema]) => ({ subject: `${prefix}.${topic}`, schema }));
    await expect(registerSchemas({ url: servers().registry }, subjects as never)).resolves.toHaveLength(
      subjects.length,
    );
  }
});

describe('a change to the trades schema', () => {
  const breaches = (change: (fields) => unknown) => {
    const next = structuredClone(current);
    change(next.schemas.trades['fields']);
    const first = release(NUMBERS[0]);
    return breachesOf({ ...first, schemas: { trades: first.schemas.trades } }, next).join('\n');
  };
  const at = (fields, wanted: string) => fields.findIndex(({ name }) => name === wanted);
  const set = (name: string, change: object) => (fields) => Object.assign(fields[at(fields, name)], change);
  const remove = (name: string) => (fields) => fields.splice(at(fields, name), 1);

  test('passes if it adds an optional field', () => {
    expect(breaches((fields) => fields.splice(3, 0, { name: 'x', type: ['null', 'long'], default: null }))).toBe('');
  });

  test.each([
    ['adds a required field', (fields) => fields.push({ name: 'x', type: 'int' }), 'cannot read released records'],
    ['removes a required field', remove('epoch'), 'cannot be read with the released schema'],
    ['removes an optional field', remove('sendTime'), 'trades.sendTime is gone'],
    ['renames a field', set('sendTime', { name: 'sentAt' }), 'trades.sendTime is gone'],
    ['changes a type', set('emm', { type: 'string' }), 'cannot read released records'],
    ['widens a type', set('emm', { type: 'long' }), 'cannot be read with the released schema'],
    ['makes a field optional', set('emm', { type: ['null', 'int'] }), 'cannot be read with the released schema'],
    ['changes a unit', set('eventTime', { type: { type: 'long', logicalType: 'timestamp-micros' } }), 'eventTime is'],
  ])('fails if it %s', (_, change, said) => {
    expect(breaches(change)).toContain(said);
  });
});

test('a topic that is dropped, and a Redis value that changes its form, fail', () => {
  const next = structuredClone(current);
  delete next.schemas.bbo;
  next.redis['book:{optiq:1110}:1']['bids'][0].quantity = 685;
  expect(breachesOf(release(NUMBERS[0]), next)).toEqual([
    'bbo is gone',
    'Redis.book:{optiq:1110}:1.bids.0.quantity is 685, and was "685"',
  ]);
});

test('the command adds a release after a compatible one, and none after an incompatible one', async () => {
  const [node, ...args] = typeScriptCommand(join(PROJECT_ROOT, 'tools/release-schemas.ts'));
  const [compatible, incompatible] = [scratch(), scratch()];
  writeRelease(compatible, 1, { ...current, redis: {} });
  writeRelease(incompatible, 1, { ...current, redis: { 'old:key': 1 } });
  const [added, refused] = await Promise.all([compatible, incompatible].map((to) => runProgram(node, [...args, to])));
  expect([added.code, readRelease(compatible, 2)]).toEqual([0, current]);
  expect([refused.code, readdirSync(incompatible)]).toEqual([1, ['1']]);
  expect(refused.stderr).toContain('release 1: Redis.old:key is gone');
});
