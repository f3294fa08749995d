import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pcapOf, Wire } from '../oeg/captured-wire';
import { ack, fill } from '../oeg/gateway-messages';
import { runCli } from '../support/cli';
import { scratchDirectories } from '../support/scratch';
import { eventsOf } from './files';

const scratch = scratchDirectories();

test.each(['a file', 'standard input'])('a capture that is read again from %s doubles no fill', async (source) => {
  const [out, wire] = [scratch(), new Wire()];
  const file = join(out, 'orders.pcap');
  const tap = async () => {
    const input = pcapOf(wire.packets);
    writeFileSync(file, input);
    const args = ['order-tap', source === 'a file' ? file : '-', '--out', out, '--format', 'parquet'];
    expect(await runCli(args, { input })).toMatchObject({ code: 0 });
    return (await eventsOf(out, 'private', 'executions')).map(({ marketSequence }) => Number(marketSequence));
  };
  const connection = wire.logOn().send(ack(1, 1));
  connection.send(fill(2, 1, 90));
  expect(await tap()).toEqual([1, 2]);
  connection.send(fill(3, 1, 80));
  expect(await tap()).toEqual([1, 2, 3]);
});
