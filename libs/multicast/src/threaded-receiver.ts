import { join } from 'node:path';
import type { Instant, LineId, SourceRequest } from '@tickbridge/feed';
import { Link, startThread } from '@tickbridge/threads';
import { addressOf } from './address';
import type { ReceiveListener, ReceiveStage } from './receive-thread';
import type { ReceiverOptions } from './receiver';
import { allocateQueue, lineNumber, QueueReader } from './shared-queue';

/** 10 s of two full 100 Mbps lines. It takes memory as it fills. */
export const RECEIVE_QUEUE_BYTES = 256 * 1024 * 1024;
/** The longest turn on a backlog, and the pause while it must wait. */
const TURN_MILLIS = 10;
/** After a turn, packets gather for so long. Each turn costs a batch, and a message to every later stage. */
const GATHER_MILLIS = 1;
const DATAGRAMS_BETWEEN_CLOCK_READS = 8;
/** The thread keeps nothing, so a small heap spares memory and keeps each collection short. */
const YOUNG_HEAP_MEGABYTES = 4;

export interface ThreadedReceiverOptions extends Omit<ReceiverOptions, 'clock' | 'onChange'> {
  queueBytes?: number;
  /** Datagrams stay in the queue for as long as this says so. */
  mustWait?: () => boolean;
  /** Ends each turn, and comes on a silent feed too. Every datagram received until `now` has been handed over. */
  onTime(now: Instant): void;
  /** The thread has ended unasked. */
  onFailure(error: Error): void;
}

/** A `Receiver` in a thread of its own, so that a recovery or a garbage collection here never overflows a socket. */
export class ThreadedReceiver {
  private readonly thread: Link<ReceiveStage>;
  private readonly queue: QueueReader;
  private readonly destinations = new Map<number, { id: LineId; address: number; port: number }>();
  private lines = { joined: [] as string[], faults: [] as string[] };
  private closing: Promise<void> | null = null;

  constructor(private readonly options: ThreadedReceiverOptions) {
    const { realTime, snapshots, receiveBufferBytes, queueBytes = RECEIVE_QUEUE_BYTES } = options;
    for (const { id: channel, lines } of [...realTime, ...snapshots]) {
      for (const [line, { group, port }] of lines.entries()) {
        const id = { channel, line };
        this.destinations.set(lineNumber(id), { id, address: addressOf(group), port });
      }
    }
    const listener: ReceiveListener = {
      warn: options.onWarning,
      lines: (joined, faults) => (this.lines = { joined, faults }),
    };
    const port = startThread(join(__dirname, 'receive-thread'), YOUNG_HEAP_MEGABYTES);
    this.thread = new Link(port, listener, (cause) => {
      listener.lines([], []);
      options.onFailure(cause);
    });
    const memory = allocateQueue(queueBytes);
    this.queue = new QueueReader(memory);
    this.thread.tell('open', { realTime, snapshots, receiveBufferBytes }, memory);
  }

  /** Datagrams that found the queue full. */
  get dropped(): number {
    return this.queue.dropped;
  }

  get queuedBytes(): number {
    return this.queue.queuedBytes;
  }

  check(): Promise<void> {
    return this.thread.ask('check');
  }

  async start(): Promise<void> {
    if (this.closing !== null) return;
    setImmediate(this.turn);
    await this.thread.ask('start');
  }

  request(request: SourceRequest): void {
    this.thread.tell('request', request);
  }

  joined(): string[] {
    return this.lines.joined;
  }

  faults(): string[] {
    return this.lines.faults;
  }

  /** Leaves every line, and hands over what is still queued. */
  close(): Promise<void> {
    return (this.closing ??= (async () => {
      // It fails only if the thread has ended, which `onFailure` has told.
      await this.thread.ask('close').catch(() => undefined);
      this.thread.close();
      this.handOver(Infinity);
    })());
  }

  private readonly turn = (): void => {
    if (this.closing !== null) return;
    if (this.options.mustWait?.()) return void setTimeout(this.turn, TURN_MILLIS);
    const until = performance.now() + TURN_MILLIS;
    const datagrams = this.handOver(until);
    if (datagrams > 0 && performance.now() < until) return void setTimeout(this.turn, GATHER_MILLIS);
    const written = this.queue.whenWritten();
    if (written === null) setImmediate(this.turn);
    else void written.then(this.turn);
  };

  /** Returns how many datagrams there were. */
  private handOver(until: number): number {
    const { queue, options } = this;
    const { datagram } = queue;
    let [count, datagrams] = [0, 0];
    while (queue.read()) {
      const destination = this.destinations.get(queue.line);
      if (destination !== undefined) {
        datagram.address = destination.address;
        datagram.port = destination.port;
        options.onDatagram(datagram, destination.id);
        datagrams++;
      }
      if (++count % DATAGRAMS_BETWEEN_CLOCK_READS === 0 && performance.now() >= until) break;
    }
    if (count > 0) options.onTime(datagram);
    return datagrams;
  }
}
