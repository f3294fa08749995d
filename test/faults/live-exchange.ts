import type { Book } from '@tickbridge/client';
import {
  type ChannelConfig,
  channelConfigs,
  sendInRealTime,
  Simulation,
  type SimulationOptions,
  type TruthPacket,
  UdpSender,
} from '@tickbridge/simulator';
import { type Entries, setLevel } from '../simulation/naive-book';
import { freePort } from '../support/wait';

export interface TrueBook {
  instrumentId: string;
  emm: number;
  levels: Entries;
  /** The book after each message that changed it. */
  history: { sequence: bigint; sentMillis: number; text: string }[];
}

export const textOfLevels = (levels: Entries) =>
  [...levels]
    .map((entry) => entry.join(' '))
    .sort()
    .join();

export function textOf({ bids, asks }: Book) {
  const levels: Entries = new Map();
  for (const level of bids) setLevel(levels, { side: 'BID', ...level });
  for (const level of asks) setLevel(levels, { side: 'ASK', ...level });
  return textOfLevels(levels);
}

/** How many of the book's changes there had been at that sequence number. */
export function changesUpTo({ history }: TrueBook, sequence: bigint | null) {
  return history.findLastIndex((change) => change.sequence <= (sequence ?? -1n)) + 1;
}

export const trueText = (book: TrueBook, sequence: bigint | null) =>
  book.history[changesUpTo(book, sequence) - 1]?.text ?? '';

/** The simulated exchange in real time on 127.0.0.1, heard at one set of ports for each replica. */
export class LiveExchange {
  readonly simulation: Simulation;
  /** Each once, however many channels have told it. */
  readonly trades = new Map<string, { instrumentId: string; action: string; quantity: bigint; time: bigint }>();
  private readonly byName = new Map<string, TrueBook>();
  private readonly stopping = new AbortController();
  private readonly running: Promise<unknown>;

  private constructor(senders: UdpSender[], options: SimulationOptions) {
    const settings = { rate: 60, durationSeconds: 3600, startMillis: Date.now(), ...options };
    this.simulation = new Simulation(settings, { onTruth: (packet) => this.note(packet) });
    const toAll = {
      send: (delivery) => senders.forEach((sender) => sender.send(delivery)),
      get pending() {
        return Math.max(...senders.map(({ pending }) => pending));
      },
      get failure() {
        return senders.find(({ failure }) => failure)?.failure;
      },
    };
    this.running = sendInRealTime(this.simulation, toAll as UdpSender, this.stopping.signal).finally(() =>
      senders.forEach((sender) => sender.close()),
    );
  }

  static async freeChannels(): Promise<ChannelConfig[]> {
    const channels = channelConfigs();
    for (const { lines, snapshot } of channels) {
      for (const line of [...lines, ...(snapshot?.lines ?? [])]) line.port = await freePort();
    }
    return channels;
  }

  static async start(replicas: ChannelConfig[][], options: SimulationOptions = {}) {
    return new LiveExchange(await Promise.all(replicas.map((channels) => UdpSender.open(channels))), options);
  }

  get books() {
    return [...this.byName.values()];
  }

  /** Whether every instrument has had orders. */
  get open() {
    const traded = this.books.filter(({ history }) => history.some(({ text }) => text !== ''));
    return traded.length >= this.simulation.settings.instruments;
  }

  async stop() {
    this.stopping.abort();
    await this.running;
  }

  private note({ snapshot, records, sentAt }: TruthPacket) {
    if (snapshot !== null) return;
    for (const { instrumentId, emm, book: kind, clear, levels, mdsn, trades } of records) {
      for (const trade of trades) this.trades.set(`${trade.id} ${trade.action}`, { ...trade, instrumentId });
      if (kind !== 'MAIN' || (!clear && levels.length === 0)) continue;
      const name = `${instrumentId} ${emm}`;
      const book = this.byName.get(name) ?? { instrumentId, emm, levels: new Map(), history: [] };
      this.byName.set(name, book);
      if (clear) book.levels.clear();
      for (const level of levels) setLevel(book.levels, level);
      book.history.push({ sequence: mdsn, sentMillis: sentAt / 1000, text: textOfLevels(book.levels) });
    }
  }
}
