import { checkTransactions } from './kafka';

const DEFAULTS = { 'transaction.state.log.replication.factor': '3', 'transaction.state.log.min.isr': '2' };

it.each([
  [1, DEFAULTS, ['warning', 'fault']],
  [2, DEFAULTS, ['warning']],
  [3, DEFAULTS, []],
  [1, null, ['unknown']],
  [3, null, []],
])("weighs %i brokers against the transaction log's %j", (count, settings, levels) => {
  const brokers = Array.from({ length: count }, (_, id) => ({ id, address: '', failure: null, settings }));
  expect(checkTransactions(brokers).map(({ level }) => level)).toEqual(levels);
});
