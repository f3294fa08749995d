import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { resolveServers } from './server-flags';
import { UsageError } from './usage-error';

const folder = mkdtempSync(join(tmpdir(), 'tickbridge-'));
const config = join(folder, 'c.yaml');
mkdirSync(join(folder, 'tickbridge'));
writeFileSync(config, 'kafka: { brokers: [k:1] }\nregistry: { url: "http://r" }\nprefix: cash');
jest.replaceProperty(process, 'env', { ...process.env, XDG_CACHE_HOME: folder });
afterAll(() => rmSync(folder, { recursive: true }));

function noteStack(pid: number) {
  const note = { pid, kafka: '127.0.0.1:1', registry: 'http://127.0.0.1:2', redis: 'redis://127.0.0.1:3' };
  writeFileSync(join(folder, 'tickbridge', 'running.json'), JSON.stringify(note));
}

it('prefers a flag to the config, and the config to the running stack', () => {
  noteStack(process.pid);
  expect(resolveServers({ config, kafka: 'f:1' })).toEqual({
    kafka: { brokers: ['f:1'] },
    registry: { url: 'http://r' },
    redis: { url: 'redis://127.0.0.1:3' },
    prefix: 'cash',
  });
});

it('ignores the note of a stack that is gone', () => {
  noteStack(spawnSync('true').pid);
  expect(resolveServers({})).toMatchObject({ kafka: { brokers: ['127.0.0.1:9092'] }, prefix: 'md' });
});

it('calls a bad flag, a bad config and a lacking one wrong usage', () => {
  expect(() => resolveServers({ kafka: 'kafka' })).toThrow(UsageError);
  expect(() => resolveServers({ config: folder })).toThrow(UsageError);
  expect(() => resolveServers({ config }, ['redis'])).toThrow('redis: is missing; add it, or give --redis');
});
