import { CHANNELS } from '@tickbridge/simulator';
import { scratchDirectories } from '../support/scratch';
import { GroupRig } from './group-rig';

jest.setTimeout(600_000);
const { orders, levels, reference, mirror, bbo } = CHANNELS;
const newDirectory = scratchDirectories();
let rig: GroupRig;
beforeEach(() => void (rig = new GroupRig(newDirectory())));
afterEach(() => rig.close());

it('publishes each trade once and each book from one channel, though two groups and two channels of one have them', async () => {
  const cash = [orders, levels, bbo, reference];
  const [first, second, other] = await Promise.all([
    rig.launch({ group: 'cash' }, cash),
    rig.launch({ group: 'cash' }, cash),
    rig.launch({ group: 'mirror' }, [mirror]),
  ]);
  const leader = await rig.leaderAmong(new Set([first, second]));
  const standby = leader === first ? second : first;
  // Each replica would choose another source for the level channel's trades.
  leader.lagMillis = ({ channel }) => (channel === levels ? 400 : 0);
  standby.lagMillis = ({ channel }) => (channel === bbo ? 400 : 0);
  other.lagMillis = () => 500;
  rig.openMarket(30, { mirror: true, bbo: true });
  await rig.trades(15);
  await other.logged(`Group cash publishes instruments of channel ${mirror} from channel ${orders}`);
  await leader.end('SIGKILL');
  await standby.becomes('leader');
  await rig.trades(15);

  const published = await rig.finish(other, standby);
  expect(published.on('trades').filter(({ channel }) => channel === bbo)).not.toEqual([]);
});
