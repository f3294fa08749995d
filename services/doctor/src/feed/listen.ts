import { setTimeout as sleep } from 'node:timers/promises';
import { isMulticast, openLineSocket, WallClock } from '@tickbridge/multicast';
import type { ConfiguredLine } from '../configured-lines';
import { reversePathDrops } from '../host/kernel';
import { Sample } from './sample';

/** A line is left once it has given this many datagrams, so that a busy feed costs the host little. */
export const SAMPLE_DATAGRAMS = { realTime: 200, snapshot: 3 };
/** Between joins of snapshot lines, which a running ingest also takes only a few at a time. */
const SNAPSHOT_STAGGER_MILLIS = 20;

export interface Hearing {
  /** Only of the lines that were listened to. */
  samples: Map<ConfiguredLine, Sample>;
  reversePathDrops: number;
}

/** Listens to each line for `millis` at most, on sockets like ingest's. It sends nothing but the kernel's IGMP. */
export async function listen(lines: readonly ConfiguredLine[], millis: number): Promise<Hearing> {
  const clock = new WallClock();
  const dropsBefore = reversePathDrops();
  let snapshots = 0;
  const samples = await Promise.all(
    lines.map(async (line) => {
      if (line.isSnapshot) await sleep(snapshots++ * SNAPSHOT_STAGGER_MILLIS);
      return [line, await sampleOf(line, millis, clock)] as const;
    }),
  );
  return { samples: new Map(samples), reversePathDrops: reversePathDrops() - dropsBefore };
}

async function sampleOf(line: ConfiguredLine, millis: number, clock: WallClock): Promise<Sample> {
  const sample = new Sample(line);
  const socket = await openLineSocket(line, { join: true }).catch(
    ({ message }: Error) => void (sample.refusal = message),
  );
  if (socket === undefined) return sample;
  const enough = SAMPLE_DATAGRAMS[line.isSnapshot ? 'snapshot' : 'realTime'];
  // The kernel filters a group's senders, but not those to a unicast address.
  const onlyFrom = isMulticast(line.group) ? undefined : line.source;
  let timer: NodeJS.Timeout | undefined;
  await new Promise<void>((done) => {
    // An immediate runs after the sockets were read, so a stall of ours is not taken for silence.
    timer = setTimeout(() => setImmediate(done), millis);
    socket.on('error', ({ message }) => void (sample.refusal = message));
    socket.on('message', (bytes, { address }) => {
      if (sample.datagrams < enough && (onlyFrom ?? address) === address) sample.add(bytes, address, clock.now());
      if (sample.datagrams >= enough) done();
    });
  });
  clearTimeout(timer);
  await new Promise<void>((closed) => socket.close(closed));
  return sample;
}
