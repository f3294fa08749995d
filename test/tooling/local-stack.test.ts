import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fillCache, startRedis } from '../../deploy/local-stack';
import { ask } from '../../deploy/local-stack/ports';
import { describeInNamespace, spawnInNamespace } from '../support/namespace';
import { descendantsOf, stillRunning } from '../support/processes';
import { outputOf } from '../support/program';
import { until } from '../support/wait';

jest.setTimeout(300_000);
beforeAll(fillCache);

describe('a server', () => {
  it('can be frozen, killed and restarted on its port with its data, and leaves nothing when stopped', async () => {
    const redis = await startRedis({ persistent: true, args: ['--appendfsync', 'always'] });
    const say = async (command: string) => (await ask(redis.port, `${command}\r\n`))?.toString();
    try {
      expect(await say('SET kept 7')).toBe('+OK\r\n');
      redis.pause();
      expect(await say('PING')).toBeUndefined();
      redis.resume();
      expect(await say('PING')).toBe('+PONG\r\n');
      await redis.kill();
      expect(await say('PING')).toBeUndefined();
      await redis.restart();
      expect(await say('GET kept')).toBe('$1\r\n7\r\n');
    } finally {
      await redis.stop();
    }
    expect(existsSync(redis.directory)).toBe(false);
    await expect(redis.restart()).rejects.toThrow('was stopped');
  });

  it('that cannot start shows the end of its log', async () => {
    await expect(startRedis({ args: ['--no-such-option', '1'] })).rejects.toThrow(
      /^Redis at redis:\S+ exited with status 1\. The end of its log:.*no-such-option/s,
    );
  });

  it('refuses a port that is taken, and reports a death that nobody asked for', async () => {
    const redis = await startRedis();
    try {
      await expect(startRedis({ port: redis.port })).rejects.toThrow(`port ${redis.port} is taken`);
      process.kill(Number(redis.pid), 'SIGKILL');
      expect((await redis.died).message).toContain('was ended by SIGKILL');
    } finally {
      await redis.stop();
    }
  });
});

describeInNamespace('the stack, with no network', () => {
  it('starts from the cache, listens on loopback alone, and goes with its data when its parent is killed', async () => {
    const parent = spawnInNamespace(join(__dirname, 'fixtures/hold-stack.ts'));
    try {
      await until(() => parent.output.stdout.endsWith('\n') || parent.exitCode !== null, 'the stack', 200_000);
      expect(parent.output.stderr).toBe('');
      const started: { pid: number; directory: string }[] = JSON.parse(parent.output.stdout);
      const family = descendantsOf(parent.pid);
      expect(family.map(({ pid }) => pid)).toEqual(expect.arrayContaining(started.map(({ pid }) => pid)));

      const sockets = await outputOf('sh', ['-c', `cat /proc/${parent.pid}/net/tcp*`]);
      const listening = [...sockets.matchAll(/^ *\d+: (\w+):\w+ \w+:0000 0A /gm)].map(([, address]) => address);
      // The broker, its controller, the registry and Redis, each on 127.0.0.1 as the kernel writes it.
      expect(listening.length).toBeGreaterThanOrEqual(4);
      expect(new Set(listening)).toEqual(new Set(['0100007F']));

      parent.kill('SIGKILL');
      await until(() => stillRunning(family).length === 0, 'every process to end');
      expect(started.filter(({ directory }) => existsSync(directory))).toEqual([]);
    } finally {
      parent.kill('SIGKILL');
    }
  });
});
