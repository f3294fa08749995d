import { BatchCursor, decodeEvent, type EventBatch, type Events, type Topic, TOPICS } from '@tickbridge/events';
import {
  type Announcement,
  Obligations,
  type Trade,
  type TradeWindow,
  type TruthPacket,
  type TruthRecord,
  type Verdict,
} from '@tickbridge/simulator';

/** From a packet's arrival until its events are noted: the wait for a missing one, and the world's own steps. */
export const PATIENCE_MICROS = 450_000;

/** A real-time packet, and what became of it. */
export type Fate = Verdict &
  Pick<TruthPacket, 'channel' | 'day' | 'epoch' | 'psn' | 'sentAt' | 'arrival'> & { isFilled?: boolean };
/** One thing that the exchange said of a book. */
export type Said = TruthRecord & Fate;
/** Any other thing that it said. */
export type Announced = Announcement & { mdsn: bigint; packet: Fate };

/** All that the exchange said, by channel and in its order. */
export class Truth {
  readonly said: Said[] = [];
  /** What was said on the channels that do not publish. */
  readonly unpublished: Said[] = [];
  readonly announced: Announced[] = [];
  readonly packets: Fate[] = [];
  readonly windows: TradeWindow[] = [];
  /** The run in which each book of each channel was last cleared. */
  private readonly cleared = new Map<string, number>();
  private readonly obligations = new Obligations((packet, verdict) => this.note(packet, verdict));

  constructor(private readonly publishes: (channel: number) => boolean = () => true) {}

  add(packet: TruthPacket): void {
    this.obligations.add(packet);
  }

  finish(): void {
    this.obligations.finish();
  }

  /** Spelt out, since spreading two objects into one took a tenth of a seed's time. */
  private note({ channel, day, epoch, psn, sentAt, arrival, records, mdg }: TruthPacket, verdict: Verdict): void {
    const { lost, late, informed, brokenPsn } = verdict;
    const publishes = this.publishes(channel);
    for (const record of records) {
      const { instrument, instrumentId, emm, book, clear, levels, orders, bbo, trades } = record;
      const { retransmission, halfBuilt, mdsn, place, summaryPsn } = record;
      // After a restart, a book that is new or has yet to be sent again needs the snapshot.
      if (clear) this.cleared.set(`${channel} ${instrumentId}`, day * 1024 + epoch);
      const due =
        verdict.due &&
        (informed || levels.length === 0 || this.cleared.get(`${channel} ${instrumentId}`) === day * 1024 + epoch);
      // prettier-ignore
      (publishes ? this.said : this.unpublished).push({
        instrument, instrumentId, emm, book, clear, levels, orders, bbo, trades, retransmission, halfBuilt, mdsn, place,
        summaryPsn, channel, day, epoch, psn, sentAt, arrival, lost, late, due, informed, brokenPsn,
      });
    }
    if (!publishes) return;
    const packet = { channel, day, epoch, psn, sentAt, arrival, lost, late, due: verdict.due, informed, brokenPsn };
    this.packets.push(packet);
    for (const { mdsn, announcement } of mdg?.announcements ?? [])
      this.announced.push({ mdsn, packet, ...announcement });
  }
}

/** All that was published, as a consumer reads it. */
export class Published {
  private readonly byTopic = new Map<Topic, unknown[]>(TOPICS.map(({ topic }) => [topic, []]));

  /** Each event gets `publishedAt`, in microseconds, where the world keeps time. */
  add(batch: Pick<EventBatch, 'bytes'>, publishedAt?: number): void {
    for (const cursor = new BatchCursor(batch); cursor.next();) {
      const { topic } = TOPICS[cursor.topic];
      this.byTopic.get(topic)?.push(Object.assign(decodeEvent(topic, cursor.value()), { publishedAt }));
    }
  }

  on<T extends Topic>(topic: T): (Events[T] & { publishedAt?: number })[] {
    return this.byTopic.get(topic) as Events[T][];
  }
}

/**
 * Each trade once, though several channels may have told it: as the channel that published it did, or else as one that
 * lost it did. So a trade is owed at least where every channel brought it.
 */
export function tradesOf(truth: Truth, published: Published): { trade: Trade; said: Said }[] {
  const sources = new Map(
    published
      .on('trades')
      .flatMap(({ correction, instrumentId, eventTime, channel }) =>
        correction ? [] : [[`${instrumentId} ${eventTime}`, channel] as const],
      ),
  );
  const told = truth.said.flatMap((said) => said.trades.map((trade) => ({ trade, said })));
  const byEvent = groupBy(told, ({ trade, said }) => `${said.instrumentId} ${trade.time}`);
  return [...byEvent].flatMap(([event, copies]) => {
    const channel = sources.get(event) ?? (copies.findLast(({ said }) => said.lost) ?? copies[0]).said.channel;
    return copies.filter(({ said }) => said.channel === channel);
  });
}

export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}
