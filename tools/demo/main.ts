/** `npm start`: runs the demo until it is told to stop, or a part of it dies. */
import { announce } from '../../deploy/local-stack';
import { stopRequested } from '../stop-request';
import { Demo } from './demo';

const USAGE = `Usage: npm start [-- --multicast]

Starts Kafka, a schema registry and Redis on loopback, and runs a simulated exchange into ingest,
with the gateway's page to watch it on.
  --multicast  send to groups in 239.255.0.0/16 on the loopback interface, not to 127.0.0.1`;

async function main(args: string[]): Promise<number> {
  if (args.includes('--help')) {
    console.log(USAGE);
    return 0;
  }
  const unknown = args.find((arg) => arg !== '--multicast');
  if (unknown !== undefined) {
    announce(`Unknown argument ${unknown}.\n${USAGE}`);
    return 2;
  }
  const stop = stopRequested();
  const demo = new Demo(args.includes('--multicast'));
  const failure = await Promise.race([stop, demo.failed]);
  announce(failure ? `\n${failure.message}` : '\nStopping.');
  await demo.stop();
  announce('Stopped. The servers and their data are gone.');
  return failure ? 1 : 0;
}

void main(process.argv.slice(2)).then((code) => process.exit(code));
