// Replaces the outdated pods of the ingest StatefulSets, and never one that its group cannot spare.
//
// Kubernetes cannot do this itself. Under OrderedReady it does not bring back a lost replica while a lower one is
// unready. Under Parallel its rolling update stops the highest replica, even if that is the only one that publishes.
import { readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

const POLL_MILLIS = 2000;
const REQUEST_MILLIS = 10_000;

const { KUBERNETES_SERVICE_HOST: host, KUBERNETES_SERVICE_PORT: port, NAMESPACE, VALUES_CHECKSUM } = process.env;
const { TOKEN_FILE, DONE_FILE } = process.env;
const server = `https://${host.includes(':') ? `[${host}]` : host}:${port}`;
const pods = `/api/v1/namespaces/${NAMESPACE}/pods`;

/** Null if there is no such object. */
async function call(path, body) {
  const answer = await fetch(server + path, {
    method: body ? 'POST' : 'GET',
    // The kubelet renews the token.
    headers: { authorization: `Bearer ${readFileSync(TOKEN_FILE, 'utf8')}`, 'content-type': 'application/json' },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(REQUEST_MILLIS),
  });
  const said = await answer.json();
  if (!answer.ok && answer.status !== 404) throw new Error(said.message);
  return answer.ok ? said : null;
}

async function replicaOf({ metadata, spec, status }, ordinal) {
  const name = `${metadata.name}-${ordinal}`;
  const pod = await call(`${pods}/${name}`);
  if (pod === null || pod.metadata.deletionTimestamp) return { name };
  const ready = pod.status.conditions?.find(({ type, status }) => type === 'Ready' && status === 'True');
  return {
    name,
    uid: pod.metadata.uid,
    isOutdated: pod.metadata.labels['controller-revision-hash'] !== status.updateRevision,
    isPending: pod.status.phase === 'Pending',
    isReady: ready !== undefined,
    isSteady: Date.now() - Date.parse(ready?.lastTransitionTime) >= (spec.minReadySeconds ?? 0) * 1000,
  };
}

/** An unready replica may still hold trades that Kafka lacks, so even that one goes only if another is steady. */
function canSpare(replica, others) {
  if (replica.isPending || others.length === 0) return true;
  return others[replica.isReady ? 'every' : 'some'](({ isSteady }) => isSteady);
}

/** Takes one step. Returns what the group waits for, or null once it is rolled out. */
async function advance(name) {
  const set = await call(`/apis/apps/v1/namespaces/${NAMESPACE}/statefulsets/${name}`);
  if (set === null || set.status.observedGeneration !== set.metadata.generation) return 'waiting for its StatefulSet';
  const replicas = await Promise.all(Array.from({ length: set.spec.replicas }, (_, at) => replicaOf(set, at)));
  const othersOf = (replica) => replicas.filter((other) => other !== replica);
  const next = replicas.findLast((replica) => replica.isOutdated && canSpare(replica, othersOf(replica)));
  if (next !== undefined) {
    // An eviction keeps to the disruption budget, which a drain may be using at this moment.
    const eviction = { metadata: { name: next.name }, deleteOptions: { preconditions: { uid: next.uid } } };
    await call(`${pods}/${next.name}/eviction`, { apiVersion: 'policy/v1', kind: 'Eviction', ...eviction });
    return `replacing ${next.name}`;
  }
  const awaited = replicas.filter(({ isSteady }) => !isSteady).map((replica) => replica.name);
  if (awaited.length > 0) return `waiting for ${awaited.join(' and ')} to be ready`;
  // Helm may start this program before it has changed the StatefulSet.
  return set.metadata.annotations?.['checksum/values'] === VALUES_CHECKSUM ? null : 'waiting for its StatefulSet';
}

process.on('SIGTERM', () => process.exit(0));
const states = new Map(process.argv.slice(2).map((name) => [name, 'not yet seen']));
for (; ; await sleep(POLL_MILLIS)) {
  for (const [name, before] of states) {
    const state = await advance(name).catch((error) => `held up: ${error.cause?.message ?? error.message}`);
    if (state !== before) console.log(new Date().toISOString(), `${name}: ${state ?? 'rolled out'}`);
    states.set(name, state);
  }
  if ([...states.values()].every((state) => state === null)) writeFileSync(DONE_FILE, '');
}
