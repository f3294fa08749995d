import { BatchCursor, decodeEvent, type EventBatch, type Events, type Topic, TOPICS } from '@tickbridge/events';
import { Obligations, type TradeWindow, type TruthPacket, type TruthRecord, type Verdict } from '@tickbridge/simulator';

/** One thing that the exchange said, and what became of its packet. */
export type Said = TruthRecord & Verdict & { channel: number; day: number; epoch: number; psn: number };

/** All that the exchange said, by channel and in its order. */
export class Truth {
  readonly said: Said[] = [];
  readonly windows: TradeWindow[] = [];
  private readonly obligations = new Obligations(({ channel, day, epoch, psn, records }, verdict) => {
    for (const record of records) this.said.push({ ...record, ...verdict, channel, day, epoch, psn });
  });

  add(packet: TruthPacket): void {
    this.obligations.add(packet);
  }

  finish(): void {
    this.obligations.finish();
  }
}

/** All that was published, as a consumer reads it. */
export class Published {
  private readonly byTopic = new Map<Topic, unknown[]>(TOPICS.map(({ topic }) => [topic, []]));

  add(batch: Pick<EventBatch, 'bytes'>): void {
    for (const cursor = new BatchCursor(batch); cursor.next();) {
      const { topic } = TOPICS[cursor.topic];
      this.byTopic.get(topic)?.push(decodeEvent(topic, cursor.value()));
    }
  }

  on<T extends Topic>(topic: T): Events[T][] {
    return this.byTopic.get(topic) as Events[T][];
  }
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
