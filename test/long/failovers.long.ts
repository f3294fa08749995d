import { GroupRig, type Replica } from '../standby/group-rig';
import { scratchDirectories } from '../support/scratch';
import { until } from '../support/wait';

const FAILOVERS = Number(process.env.FAILOVERS ?? 50);
const RATE = 300;
const newDirectory = scratchDirectories();

it(`${FAILOVERS} kills of the leader in a row, under load, lose and double no trade`, async () => {
  const rig = new GroupRig(newDirectory());
  try {
    // Successors start ahead of need, so that each round waits only for a takeover.
    const starting = [rig.launch(), rig.launch(), rig.launch(), rig.launch()];
    await Promise.all(starting);
    rig.openMarket(RATE);
    const millis: number[] = [];
    const running = new Set<Replica>();
    const join = async (started: Promise<Replica>) => {
      const replica = await started;
      await replica.becomes('either');
      running.add(replica);
    };
    const joining = starting.map(join);
    await Promise.all(joining);
    while (millis.length < FAILOVERS) {
      const leader = await rig.leaderAmong(running);
      await rig.trades(20);
      if ((await leader.state()).role !== 'leader') continue;
      const since = Date.now();
      await leader.end('SIGKILL');
      running.delete(leader);
      joining.push(join(rig.launch()));
      // Standbys may claim in turn before one of them has taken over.
      const tookOver = () =>
        rig.replicas
          .filter(({ child }) => child.signalCode === null)
          .map((replica) => replica.findLogged('Took over', since))
          .find(Boolean);
      millis.push((await until(tookOver, 'a takeover')) - since);
    }
    await Promise.all(joining);
    await rig.closeMarket();
    for (const replica of running) await replica.becomes('either', ['CLOSED']);
    for (const replica of running) expect(await replica.end('SIGTERM')).toBe(0);
    millis.sort((a, b) => a - b);
    const [least, median, ninth, most] = [0, 0.5, 0.9, 1].map((share) => millis[Math.round(share * (FAILOVERS - 1))]);
    console.log(`Takeovers in ms: least ${least}, median ${median}, 90% ${ninth}, most ${most}`);
    console.log(`${(await rig.check()).on('trades').length} trades, each once`);
  } finally {
    rig.close();
  }
}, 3_600_000);
