/** The receive thread's entry: it only moves datagrams from the sockets to the shared queue. */
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { BurstPriority } from './burst-priority';
import { Pressure } from './pressure';
import { Receiver } from './receiver';
import { QueueWriter, TIME_MARK } from './shared-queue';
import { type FromThread, LINES_PER_CHANNEL, type ThreadSetup, type ToThread } from './thread-protocol';
import { WallClock } from './wall-clock';

/** How often time moves on without a packet: the most by which a wait overruns. */
const TICK_MILLIS = 20;
/** After this many ticks without a packet no gap is awaited, by default, and the ticks slow down. */
const TICKS_UNTIL_IDLE = 15;
const IDLE_TICK_MILLIS = 200;
const NO_BYTES = new Uint8Array(0);

// Each read that finds a socket empty throws, and its stack would be most of the cost. Only messages leave this thread.
Error.stackTraceLimit = 0;

const port = parentPort as MessagePort;
const tell = (message: FromThread): void => port.postMessage(message);
const { queue, ...lines } = workerData as ThreadSetup;
const writer = new QueueWriter(queue);
const clock = new WallClock();
const priority = new BurstPriority();
const pressure = new Pressure((pressed) => writer.setPressed(pressed));
let quietTicks = 0;
let ticker: NodeJS.Timeout | undefined;

const receiver: Receiver = new Receiver({
  ...lines,
  clock,
  onDatagram(datagram, { channel, line }) {
    writer.write(channel * LINES_PER_CHANNEL + line, datagram, datagram.bytes);
    priority.heard();
    if (quietTicks >= TICKS_UNTIL_IDLE) tickEvery(TICK_MILLIS);
    quietTicks = 0;
  },
  onCrowded: () => pressure.crowded(),
  onWarning: (warning) => tell({ warning }),
  onChange: () => tell({ lines: { joined: receiver.joined(), faults: receiver.faults() } }),
});

function tickEvery(millis: number): void {
  clearInterval(ticker);
  // An immediate runs after the sockets were read, so a stall of ours is not taken for silence on a line.
  ticker = setInterval(() => setImmediate(markTime), millis);
}

function markTime(): void {
  writer.write(TIME_MARK, clock.now(), NO_BYTES);
  writer.prepare();
  priority.tick();
  if (++quietTicks === TICKS_UNTIL_IDLE) tickEvery(IDLE_TICK_MILLIS);
}

port.on('message', (message: ToThread) => {
  if ('request' in message) return receiver.request(message.request);
  const { call } = message;
  if (call === 'start') tickEvery(TICK_MILLIS);
  receiver[call]().then(
    () => tell({ answered: call, error: null }),
    (error: Error) => tell({ answered: call, error: error.message }),
  );
});
