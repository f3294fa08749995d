/** The rows that keep a live service under load: a full line, a soak, and no load at all. */
import { setTimeout as sleep } from 'node:timers/promises';
import { until } from '../../support/wait';
import type { Sending, Sent } from '../live/sender';
import { Service } from '../live/service';
import { judge, median, repeat, show } from '../report';
import { clearServers, type Rig, runApart } from '../rig';

const LINE_MEGABITS = 100;
/** A day begins quietly, which lets the compilers of both the service and the broker finish. */
const WARM_SECONDS = 20;
const SOAK_MINUTES = 20;
const IDLE_SECONDS = 30;

interface Outcome extends Sent {
  /** Packets that were not applied, books that are not trusted, and events that were dropped. */
  harm: number;
  lostOnALine: number;
  drainSeconds: number;
  coreShare: number;
  peakMegabytes: number;
}

async function underLoad(
  rig: Rig,
  load: Omit<Sending, 'capture'>,
  meanwhile?: (service: Service) => Promise<void>,
): Promise<Outcome> {
  const service = await Service.start(rig);
  let cpuBefore = 0;
  const afterWarming = async (): Promise<void> => {
    await until(async () => (await service.channels()).some(({ packets }) => packets > 0), 'the first packet');
    await sleep(WARM_SECONDS * 1000);
    cpuBefore = service.cpuSeconds;
    await meanwhile?.(service);
  };
  const sending: Sending = { ...load, warmSeconds: WARM_SECONDS, capture: rig.days[0].capture };
  const [sent] = await Promise.all([runApart<Sent>('live/sender', sending), afterWarming()]);
  const ended = performance.now();
  await service.drained();
  const drainSeconds = (performance.now() - ended) / 1000;
  const [channels, metrics] = [await service.channels(), await service.metrics()];
  const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);
  const dropped = sum([...metrics].map(([series, value]) => (/^tickbridge_kafka_dropped/.test(series) ? value : 0)));
  const outcome = {
    ...sent,
    harm: sent.packets + dropped + sum(channels.map(({ packets, gaps, staleBooks }) => gaps + staleBooks - packets)),
    lostOnALine: 2 * sent.packets - sum(channels.flatMap(({ lines }) => lines.map(({ packets }) => packets))),
    drainSeconds,
    coreShare: (service.cpuSeconds - cpuBefore) / (load.seconds + drainSeconds),
    peakMegabytes: service.megabytes('VmHWM'),
  };
  await service.stop();
  await clearServers(rig);
  return outcome;
}

function report(runs: Outcome[]): void {
  const all = (figure: keyof Outcome): number[] => runs.map((run) => run[figure]);
  show('sent on each line', all('megabitsASecond'), `Mbps, in packets of ${Math.round(runs[0].bytesAPacket)} bytes`);
  show('our CPU', all('coreShare'), 'cores');
  show('peak memory', all('peakMegabytes'), 'MB');
  show('behind at the end', all('drainSeconds'), 's');
  show('datagrams missed on either line', all('lostOnALine'), '');
  show('runs with no loss', [runs.filter(({ harm }) => harm === 0).length], `of ${runs.length}`);
  show('lost or stale, in the worst run', [Math.max(...all('harm'))], '');
}

export async function line(rig: Rig): Promise<void> {
  const runs = await repeat(rig.runs, () =>
    underLoad(rig, { seconds: 60, rate: { megabits: rig.megabits ?? LINE_MEGABITS } }),
  );
  console.log('Live multicast on both lines, for 60 s');
  report(runs);
}

export async function soak(rig: Rig): Promise<void> {
  const samples: { megabytes: number; cpuSeconds: number }[] = [];
  const outcome = await underLoad(rig, { seconds: SOAK_MINUTES * 60, rate: { messages: 20_000 } }, async (service) => {
    while (samples.push({ megabytes: service.megabytes(), cpuSeconds: service.cpuSeconds }) < SOAK_MINUTES * 6)
      await sleep(10_000);
  });
  const quarters = [0, 1, 2, 3].map((quarter) =>
    samples.slice((quarter * samples.length) / 4, ((quarter + 1) * samples.length) / 4),
  );
  const memory = quarters.map((part) => median(part.map(({ megabytes }) => megabytes)));
  const cpu = quarters.map(
    (part) => (part[part.length - 1].cpuSeconds - part[0].cpuSeconds) / (10 * (part.length - 1)),
  );
  console.log(`A soak of ${SOAK_MINUTES} minutes at 20,000 messages a second`);
  quarters.forEach((_, at) => show(`quarter ${at + 1}`, [memory[at]], `MB, ${cpu[at].toFixed(2)} cores`));
  judge('memory, last quarter over second', [memory[3] / memory[1]], 1.1);
  report([outcome]);
}

export async function idle(rig: Rig): Promise<void> {
  const service = await Service.start(rig);
  await sleep(IDLE_SECONDS * 1000);
  const shares = await repeat(rig.runs, async () => {
    const before = service.cpuSeconds;
    await sleep(IDLE_SECONDS * 1000);
    return (100 * (service.cpuSeconds - before)) / IDLE_SECONDS;
  });
  await service.stop();
  await clearServers(rig);
  console.log('An idle leader');
  show('CPU', shares, '% of a core');
}
