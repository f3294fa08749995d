import { type Bodies, Envelope, type EventBatch, EventLog, parseDay, type Topic, WRITERS } from '@tickbridge/events';

export type LevelRow = [side: 'BID' | 'ASK', price: bigint | null, quantity: bigint, orders?: number | null];

export interface Stamp {
  emm?: number;
  channel?: number;
  day?: string;
  priceDecimals?: number | null;
  receiveMillis?: number;
  /** Nanoseconds after `EVENT_TIME`. */
  later?: number;
  packet?: number;
}

export const CHANNEL = 10089;
export const EVENT_TIME = 1691061404334437263n;

/** Writes events by hand. Each takes the next market sequence number, from 1. */
export class EventScript {
  sequence = 0n;
  private batches: EventBatch[] = [];
  private readonly log = new EventLog((batch) => this.batches.push(batch));

  event<T extends Topic>(topic: T, instrumentId: string, body: Partial<Bodies[T]>, stamp: Stamp = {}): this {
    const envelope = new Envelope();
    envelope.instrumentId = instrumentId;
    envelope.emm = stamp.emm ?? 1;
    envelope.channel = stamp.channel ?? CHANNEL;
    envelope.tradingDay = parseDay(stamp.day ?? '2023-08-03');
    envelope.marketSequence.setBigInt(++this.sequence);
    envelope.eventTime.setBigInt(EVENT_TIME + BigInt(stamp.later ?? 0));
    if (stamp.packet !== undefined) envelope.setSequence(stamp.packet, 0);
    envelope.receiveTime.setBigInt(BigInt(stamp.receiveMillis ?? Date.now()) * 1_000_000n);
    envelope.priceDecimals = stamp.priceDecimals === undefined ? 4 : stamp.priceDecimals;
    envelope.quantityDecimals = 0;
    this.log.append(WRITERS[topic], envelope, body as Bodies[T]);
    return this;
  }

  depth(id: string, action: 'IMAGE' | 'UPDATE' | 'STALE', rows: LevelRow[] = [], stamp?: Stamp): this {
    const levels = rows.map(([side, price, quantity, orders]) => ({ side, price, quantity, orders }));
    const reason = ({ IMAGE: 'INITIAL', UPDATE: null, STALE: 'GAP' } as const)[action];
    return this.event('depth', id, { book: 'MAIN', action, reason, levels }, stamp);
  }

  trade(id: string, price: bigint, quantity: bigint, stamp?: Stamp): this {
    const tradeId = `t${this.sequence + 1n}`;
    const kind = { action: 'NEW', aggressor: 'BUY', tradeType: 'CONVENTIONAL', category: 'LIT' } as const;
    return this.event('trades', id, { ...kind, price, quantity, tradeId }, stamp);
  }

  /** Prices have the stamp's decimals, and volumes none. */
  statistics(id: string, values: Record<string, bigint | null>, stamp: Stamp = {}): this {
    const figures = Object.entries(values).map(([statistic, value]) => {
      return { statistic, value, decimals: statistic.endsWith('VOLUME') ? 0 : (stamp.priceDecimals ?? 4) };
    });
    return this.event('statistics', id, { figures } as Bodies['statistics'], stamp);
  }

  instrument(
    id: string,
    names: { isin?: string; mnemonic?: string; mic?: string; name?: string },
    stamp?: Stamp,
  ): this {
    return this.event('instruments', id, { kind: 'EQUITY', ...names } as Partial<Bodies['instruments']>, stamp);
  }

  feed(action: Bodies['feed']['action'], state: Bodies['feed']['state'] = 'LIVE', stamp?: Stamp): this {
    return this.event('feed', `channel:${stamp?.channel ?? CHANNEL}`, { action, state }, stamp);
  }

  /** All that was written since the last call. */
  take(): EventBatch {
    this.log.flush();
    return this.batches.pop() ?? { bytes: Buffer.alloc(0), count: 0, packets: [] };
  }
}

/** Partition 3, and offsets counting from `first`. */
export function positionsFrom(first: number, { count }: EventBatch) {
  return {
    partitions: new Int32Array(count).fill(3),
    offsets: Float64Array.from({ length: count }, (_, index) => first + index),
  };
}
