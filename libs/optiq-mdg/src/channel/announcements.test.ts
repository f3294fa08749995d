import { AGAIN, Rig, status, SYMBOL } from '../testing/rig';
import { encodeMessage } from '../wire';

const [CONTINUOUS, SUSPENDED] = [5, 8];
const announcement = (mDSeqNum) =>
  encodeMessage('MarketStatusChange', {
    mDSeqNum,
    eMM: 1,
    MarketStates: [
      { changeType: 1, symbolIndex: SYMBOL, eventTime: 1691049600000000001n + mDSeqNum, scheduledEvent: 1 },
    ],
  });

test.each([
  [SUSPENDED, ['SUSPENDED']],
  [CONTINUOUS, []],
])('an announcement after a loss gives no state, so the snapshot decides it (%i)', (state, published) => {
  const rig = new Rig().openLevels().send(3, status(10, CONTINUOUS));
  rig.send(5, announcement(12n)).wait(210).forget();
  rig.snapshot(12, status(11, state, AGAIN));
  expect(rig.events('status').map((event) => event.state)).toEqual(published);
});
