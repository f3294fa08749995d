/** The receive thread's entry: it only moves datagrams from the sockets to the shared queue. */
import { Link, parentThread } from '@tickbridge/threads';
import type { SourceRequest } from '@tickbridge/feed';
import { Receiver, type ReceiverOptions } from './receiver';
import { lineNumber, type QueueMemory, QueueWriter, TIME_MARK } from './shared-queue';
import { WallClock } from './wall-clock';

/** How often time moves on without a packet: the most by which a wait overruns. */
const TICK_MILLIS = 20;
/** After this many ticks without a packet no gap is awaited, by default, and the ticks slow down. */
const TICKS_UNTIL_IDLE = 15;
const IDLE_TICK_MILLIS = 200;
const NO_BYTES = new Uint8Array(0);

export interface ReceiveListener {
  warn(text: string): void;
  lines(joined: string[], faults: string[]): void;
}

const clock = new WallClock();
let writer: QueueWriter;
let receiver: Receiver;
let quietTicks = 0;
let ticker: NodeJS.Timeout | undefined;

const stage = {
  open(lines: Pick<ReceiverOptions, 'realTime' | 'snapshots' | 'receiveBufferBytes'>, queue: QueueMemory): void {
    writer = new QueueWriter(queue);
    receiver = new Receiver({
      ...lines,
      clock,
      onDatagram(datagram, line) {
        writer.write(lineNumber(line), datagram, datagram.bytes);
        if (quietTicks >= TICKS_UNTIL_IDLE) tickEvery(TICK_MILLIS);
        quietTicks = 0;
      },
      onWarning: (text) => listener.tell('warn', text),
      onChange: () => listener.tell('lines', receiver.joined(), receiver.faults()),
    });
  },
  check: (): Promise<void> => receiver.check(),
  start(): Promise<void> {
    tickEvery(TICK_MILLIS);
    return receiver.start();
  },
  request: (request: SourceRequest): void => receiver.request(request),
  close: (): Promise<void> => receiver.close(),
};
export type ReceiveStage = typeof stage;
const listener = new Link<ReceiveListener>(parentThread(), stage);

function tickEvery(millis: number): void {
  clearInterval(ticker);
  // An immediate runs after the sockets were read, so a stall of ours is not taken for silence on a line.
  ticker = setInterval(() => setImmediate(markTime), millis);
}

function markTime(): void {
  writer.write(TIME_MARK, clock.now(), NO_BYTES);
  if (++quietTicks === TICKS_UNTIL_IDLE) tickEvery(IDLE_TICK_MILLIS);
}
