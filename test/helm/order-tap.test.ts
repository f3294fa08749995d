import { chmodSync, chownSync, statSync } from 'node:fs';
import { prerequisite } from '../../deploy/local-stack';
import { eventsIn } from '../source/topics';
import { namespaceObstacle, spawnInNamespace } from '../support/namespace';
import { scratchDirectories } from '../support/scratch';
import { servers, uniquePrefix } from '../support/servers';
import { describeUnless } from '../support/skip';
import { freePort, until } from '../support/wait';
import { ciValues, Release } from './chart';
import { PodSandbox } from './pod-sandbox';

jest.setTimeout(600_000);
const obstacle = process.getuid?.() === 0 ? namespaceObstacle() : "only root can become the pod's user";

describeUnless(obstacle, "the order tap's pod", () => {
  const scratch = scratchDirectories();

  it("publishes a fill that tcpdump heard as the pod's user, with NET_RAW alone", async () => {
    const [prefix, port] = [uniquePrefix(), await freePort()];
    const release = await Release.render(ciValues('least'), {
      prefix: uniquePrefix(),
      kafka: { brokers: [servers().kafka], partitions: 1 },
      registry: { url: servers().registry },
      orderTap: { enabled: true, prefix, port, capture: { interface: 'lo', bufferMiB: 4 } },
    });
    const spec = release.podSpec('Deployment', 'order-tap');
    const pod = new PodSandbox(spec, { root: scratch(), configMaps: release.all('ConfigMap') });
    // A node's restart runs the init container again, on the same volume.
    for (let starts = 0; starts < 2; starts++) expect(await pod.start('pipe').result).toMatchObject({ code: 0 });

    const { runAsUser: user } = spec.securityContext;
    for (const path of [pod.path('/'), pod.path('/..')]) chmodSync(path, statSync(path).mode | 0o111);
    chownSync(pod.path('/run/tap/capture'), user, user);
    const granted = pod.container('capture').securityContext.capabilities.add.map((name) => `+${name.toLowerCase()}`);
    const sets = ['inh-caps', 'ambient-caps', 'bounding-set'].map((set) => `--${set}=-all,${granted}`);
    const confined = ['setpriv', `--reuid=${user}`, `--regid=${user}`, '--clear-groups', '--no-new-privs', ...sets];
    const tcpdump = [await prerequisite('tcpdump'), ...pod.commandLine('capture').slice(1)];
    const tap = pod.start('order-tap');
    const capture = spawnInNamespace(`${__dirname}/mirror-port.ts`, [...confined, ...tcpdump]);
    try {
      const ended = () => [tap, capture].find(({ exitCode }) => exitCode !== null);
      await until(async () => ended() ?? (await eventsIn(prefix, 'executions')).length === 2, 'the ack and the fill');
      expect(ended()?.output.stderr).toBeUndefined();
      expect((await eventsIn(prefix, 'executions'))[1]).toMatchObject({ logicalAccessId: 1001n, leavesQuantity: 90n });
      const { path } = pod.container('order-tap').readinessProbe.httpGet;
      expect((await fetch(`http://127.0.0.1:${port}${path}`)).status).toBe(200);
      tap.kill('SIGTERM');
      expect(await tap.result).toMatchObject({ code: 0 });
    } finally {
      for (const program of [tap, capture]) program.kill('SIGKILL');
    }
  });
});
