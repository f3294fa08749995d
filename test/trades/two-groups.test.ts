import { BOOKS, REPORTS } from '../../libs/optiq-mdg/src/trades/testing/exchange';
import { scratchDirectories } from '../support/scratch';
import { FailoverScene } from './failover-scene';

jest.setTimeout(300_000);
const newDirectory = scratchDirectories();
const [A, B, C] = [10, 20, 30].map((quantity) => ({ at: quantity, quantity }));
let scene: FailoverScene;
beforeEach(() => void (scene = new FailoverScene(newDirectory())));
afterEach(() => scene.close());

it("corrects a group's trades by the retransmission that another group hears, and once across a restart", async () => {
  await scene.launch('reference', REPORTS);
  const books = await scene.launch('books', BOOKS);
  scene.openDay();
  for (const fill of [A, B, { at: 15, quantity: 300, emm: 4 }]) scene.trade(fill);
  await scene.trades(3);
  scene.failOver();
  scene.retransmit(0, 99, B, C);
  const corrected = ['CANCEL 10 VOID', 'CANCEL 300 VOID', 'NEW 10', 'NEW 20', 'NEW 30 RESENT', 'NEW 300'];
  expect(await scene.trades(6)).toEqual(corrected);

  // The next process has heard neither the trades nor the second retransmission.
  await scene.end(books, 'SIGTERM');
  scene.failOver();
  scene.retransmit(0, 25, A);
  await scene.launch('books', BOOKS);
  expect(await scene.trades(8)).toEqual([...corrected, 'CANCEL 20 VOID', 'NEW 10 RESENT'].sort());
});
