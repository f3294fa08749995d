import { extname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Instant, LineId, SourceRequest } from '@tickbridge/feed';
import { addressOf } from './address';
import { GiveWay } from './give-way';
import type { ReceiverOptions } from './receiver';
import { allocateQueue, QueueReader, TIME_MARK } from './shared-queue';
import {
  type Call,
  type FromThread,
  LINES_PER_CHANNEL,
  type LinesState,
  type ThreadSetup,
  type ToThread,
} from './thread-protocol';

/** 10 s of two full 100 Mbps lines. It takes memory as it fills, and for its `RESERVE`. */
export const RECEIVE_QUEUE_BYTES = 256 * 1024 * 1024;
/**
 * A turn on the queue may last so many times as long as Kafka and Redis took in theirs. With turns of one length, their
 * work, which grows cheaper by waiting, would crowd out the feed's in a burst.
 */
const TURN = { share: 3, leastMillis: 2, mostMillis: 100 };
const DATAGRAMS_BETWEEN_CLOCK_READS = 8;
/** The thread keeps nothing, so a small heap spares memory and keeps each collection short. */
const THREAD_LIMITS = { maxYoungGenerationSizeMb: 4 };

export interface ThreadedReceiverOptions extends Omit<ReceiverOptions, 'clock' | 'onChange' | 'onCrowded'> {
  queueBytes?: number;
  /** Turns are then as short as can be: a backlog is cheapest here, where it is still packets. */
  isSinkBehind?: () => boolean;
  /** Ends each turn, and comes on a silent feed too. Every datagram received until `now` has been handed over. */
  onTime(now: Instant): void;
  /** The thread has ended unasked. */
  onFailure(error: Error): void;
}

interface Destination {
  id: LineId;
  address: number;
  port: number;
}

/** A `Receiver` in a thread of its own, so that a recovery or a garbage collection here never overflows a socket. */
export class ThreadedReceiver {
  private readonly thread: Worker;
  private readonly queue: QueueReader;
  private readonly destinations = new Map<number, Destination>();
  private readonly calls = new Map<Call, (error: string | null) => void>();
  private readonly giveWay = new GiveWay((millis) => !this.ended && this.queue.giveWay(millis));
  private lines: LinesState = { joined: [], faults: [] };
  private closing: Promise<void> | null = null;
  private ended = false;
  private turnEndedAt = 0;

  constructor(private readonly options: ThreadedReceiverOptions) {
    const { realTime, snapshots, receiveBufferBytes, queueBytes = RECEIVE_QUEUE_BYTES } = options;
    for (const { id: channel, lines } of [...realTime, ...snapshots]) {
      for (const [line, { group, port }] of lines.entries()) {
        this.destinations.set(channel * LINES_PER_CHANNEL + line, {
          id: { channel, line },
          address: addressOf(group),
          port,
        });
      }
    }
    const workerData: ThreadSetup = { realTime, snapshots, receiveBufferBytes, queue: allocateQueue(queueBytes) };
    this.queue = new QueueReader(workerData.queue);
    this.thread = new Worker(join(__dirname, `receive-thread${extname(__filename)}`), {
      workerData,
      resourceLimits: THREAD_LIMITS,
    });
    let cause = 'it exited';
    this.thread.on('message', (message: FromThread) => this.hear(message));
    this.thread.on('error', (error) => (cause = error.message));
    this.thread.on('exit', () => this.end(`The receive thread has ended: ${cause}`));
  }

  /** Datagrams that found the queue full. */
  get dropped(): number {
    return this.queue.dropped;
  }

  get queuedBytes(): number {
    return this.queue.queuedBytes;
  }

  check(): Promise<void> {
    return this.call('check');
  }

  async start(): Promise<void> {
    if (this.closing !== null) return;
    setImmediate(this.turn);
    await this.call('start');
  }

  request(request: SourceRequest): void {
    this.tell({ request });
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
      if (!this.ended) await this.call('close').finally(() => this.thread.terminate());
      this.handOver(Infinity);
    })());
  }

  private readonly turn = (): void => {
    if (this.ended) return;
    const now = performance.now();
    const share = this.options.isSinkBehind?.() ? 0 : TURN.share;
    const millis = Math.min(Math.max(share * (now - this.turnEndedAt), TURN.leastMillis), TURN.mostMillis);
    this.handOver(now + millis);
    this.turnEndedAt = performance.now();
    const written = this.queue.whenWritten();
    if (written === null) setImmediate(this.turn);
    else void written.then(this.turn);
  };

  private handOver(until: number): void {
    const { queue, options } = this;
    const { datagram } = queue;
    let count = 0;
    while (queue.read()) {
      const destination = queue.line === TIME_MARK ? undefined : this.destinations.get(queue.line);
      if (destination !== undefined) {
        datagram.address = destination.address;
        datagram.port = destination.port;
        options.onDatagram(datagram, destination.id);
      }
      if (++count % DATAGRAMS_BETWEEN_CLOCK_READS !== 0) continue;
      if (this.giveWay.ifPressed() >= until) break;
    }
    if (count > 0) options.onTime(datagram);
  }

  private call(call: Call): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.ended) throw new Error('The receive thread has ended');
      this.calls.set(call, (error) => (error === null ? resolve() : reject(new Error(error))));
      this.tell({ call });
    });
  }

  private tell(message: ToThread): void {
    this.thread.postMessage(message);
  }

  private hear(message: FromThread): void {
    if ('warning' in message) this.options.onWarning(message.warning);
    else if ('lines' in message) this.lines = message.lines;
    else this.calls.get(message.answered)?.(message.error);
  }

  private end(why: string): void {
    this.ended = true;
    this.lines = { joined: [], faults: [] };
    for (const answer of this.calls.values()) answer(why);
    if (this.closing === null) this.options.onFailure(new Error(why));
  }
}
