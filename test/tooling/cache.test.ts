import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { spawnProgram, typeScriptCommand } from '../support/program';
import { scratchDirectories } from '../support/scratch';
import { until } from '../support/wait';

function fixture(name: string, argument: string, env: NodeJS.ProcessEnv) {
  const [node, ...args] = typeScriptCommand(join(__dirname, 'fixtures', name));
  return spawnProgram(node, [...args, argument], { env });
}

describe('the download cache', () => {
  const scratch = scratchDirectories();

  async function startFilling(downloads: string, gate: string) {
    const filler = fixture('fill-cache.ts', gate, { TICKBRIDGE_DOWNLOADS: downloads });
    await until(() => filler.output.stderr.includes('filling'), 'the download to start');
    return filler;
  }

  it('gives two downloads at once the same whole entry, and a third no download', async () => {
    const [downloads, gate] = [scratch(), join(scratch(), 'go')];
    const fillers = await Promise.all([startFilling(downloads, gate), startFilling(downloads, gate)]);
    writeFileSync(gate, '');
    const [first, second] = await Promise.all(fillers.map((filler) => filler.result));
    expect(first.stdout).toMatch(/^whole/);
    expect(second.stdout).toBe(first.stdout);
    expect(readdirSync(downloads)).toHaveLength(2);

    const third = await fixture('fill-cache.ts', gate, { TICKBRIDGE_DOWNLOADS: downloads }).result;
    expect(third).toMatchObject({ stdout: first.stdout, stderr: '' });
  });

  it('keeps nothing of a download that was killed', async () => {
    const [downloads, gate] = [scratch(), join(scratch(), 'go')];
    (await startFilling(downloads, gate)).kill('SIGKILL');
    await until(() => readdirSync(downloads).length === 0, 'the half download to go');
    const again = await startFilling(downloads, gate);
    writeFileSync(gate, '');
    expect((await again.result).stdout).toBe(`whole, by ${again.pid}\n`);
  });
});

describe('a missing prerequisite', () => {
  const scratch = scratchDirectories();

  function find(name: string, programs: Record<string, string>) {
    const home = scratch();
    mkdirSync(join(home, 'bin'));
    for (const [program, script] of Object.entries(programs)) {
      writeFileSync(join(home, 'bin', program), `#!/bin/sh\nPATH=/usr/bin:/bin\n${script}\n`, { mode: 0o755 });
    }
    const env = { PATH: join(home, 'bin'), JAVA_HOME: undefined, TICKBRIDGE_DOWNLOADS: join(home, 'downloads') };
    return fixture('find-prerequisite.ts', name, env).result;
  }

  it('is named with its install command when it is too old and nothing can install it', async () => {
    const { code, stderr } = await find('java', { java: `echo 'openjdk version "11.0.2"' >&2` });
    expect(stderr).toMatch(/^Java 17 or later is needed.*\n {2}(sudo apt-get|sudo dnf|brew) install \S+\n$/);
    expect(code).toBe(1);
  });

  it('is installed into the cache from conda-forge alone, saying so', async () => {
    const micromamba = `case "$*" in *"--override-channels --channel conda-forge --prefix $8 redis-server") ;; *) exit 1;; esac
      mkdir -p "$8/bin" && echo '#!/bin/sh' > "$8/bin/redis-server" && chmod +x "$8/bin/redis-server"`;
    const { stdout, stderr } = await find('redis', { micromamba });
    expect(stderr).toBe('Redis is missing: installing it from conda-forge, into the cache.\n');
    expect(stdout).toMatch(/downloads\/redis-server-\w+\/env\/bin\/redis-server\n$/);
  });

  it("shows an installer's failure, then the install command", async () => {
    const { code, stderr } = await find('redis', { micromamba: 'echo no such package; exit 3' });
    expect(stderr).toMatch(/exited with status 3\.\n {2}\| no such package\nRedis is needed/);
    expect(code).toBe(1);
  });
});
