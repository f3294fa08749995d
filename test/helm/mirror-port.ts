/** Runs in a network namespace: starts the capture that its arguments give, then holds an order-entry session. */
import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { encodeMessage } from '@tickbridge/optiq-oeg';
import { LOOPBACK, spawnTethered } from '../../deploy/local-stack';
import { ack, fill } from '../oeg/gateway-messages';

async function holdSession() {
  const answers = [encodeMessage('LogonAck', { lastClMsgSeqNum: 0 }), ack(1, 1), fill(2, 1, 90)];
  const gateway = createServer((socket) => socket.once('data', () => socket.write(Buffer.concat(answers))));
  await once(gateway.listen(0, LOOPBACK), 'listening');
  const client = connect((gateway.address() as AddressInfo).port, LOOPBACK).resume();
  client.write(encodeMessage('Logon', { logicalAccessID: 1001, oEPartitionID: 10, lastMsgSeqNum: 0 }));
}

const [command, ...args] = process.argv.slice(2);
const capture = spawnTethered(command, args).on('close', (code) => process.exit(code ?? 1));
capture.stderr?.setEncoding('utf8').on('data', (text: string) => {
  process.stderr.write(text);
  if (text.includes('listening on')) void holdSession();
});
