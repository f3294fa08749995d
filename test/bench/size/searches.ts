import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { spawnProgram } from '../../support/program';
import { freePort, until } from '../../support/wait';
import { executableOf, type Rig, serverFlags } from '../rig';
import { AS_DEPLOYED } from '../usage';

const SEARCHES = 20;
const ROUNDS = 5;
const HEARTBEAT_MILLIS = 1000;
/** Each word is in a great many names. */
const QUERIES = ['company option', 'stock put', 'turbo call', 'xmon c1', 'o'];

/** How late a gateway's latest heartbeat is, while it answers rounds of twenty searches at once. */
export async function heartbeatDelayMillis(rig: Rig, prefix: string, instruments: number): Promise<number> {
  const port = await freePort();
  const flags = [...serverFlags(rig), '--redis', rig.servers.redis, '--prefix', prefix, '--port', String(port)];
  const gateway = spawnProgram(process.execPath, [executableOf(rig.builds.ours), 'gateway', ...flags], {
    env: AS_DEPLOYED,
  });
  const get = async (path: string): Promise<Record<string, number>> => {
    const response = await fetch(`http://127.0.0.1:${port}/v1/${path}`);
    if (!response.ok && path !== 'health') throw new Error(`${path} was answered with ${response.status}`);
    return (await response.json()) as Record<string, number>;
  };
  await until(async () => (await get('health')).instruments >= instruments, 'the gateway to load', 300_000);
  const socket = new WebSocket(`ws://127.0.0.1:${port}/v1/stream`);
  await once(socket, 'message');
  const beats = [performance.now()];
  socket.on('message', (text) => String(text).includes('"heartbeat"') && beats.push(performance.now()));
  for (let round = 0; round < ROUNDS; round++) {
    const query = (at: number): string => encodeURIComponent(`${QUERIES[at % QUERIES.length]} ${round + at}`);
    await Promise.all([sleep(700), ...Array.from({ length: SEARCHES }, (_, at) => get(`instruments?q=${query(at)}`))]);
  }
  await once(socket, 'message');
  socket.terminate();
  gateway.kill('SIGTERM');
  await gateway.result;
  return Math.max(0, ...beats.slice(1).map((time, at) => time - beats[at] - HEARTBEAT_MILLIS));
}
