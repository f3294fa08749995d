import { Envelope, formatDay, InstrumentView } from '@tickbridge/events';
import type { HeldEvent } from '../fold/event-table';
import { ValueWriter } from '../fold/json';
import { lastDayOf } from '../fold/last-day';
import { NO_EMM } from '../fold/latest-state';
import type { Placed } from '../fold/origin';
import { listedMember } from '../instrument-order';
import { Chunk, CHUNK_VALUES } from './chunks';
import type { FencedStore } from './fenced-store';
import { type Keys, memberOf } from './keys';
import { nameKeysOf, readStored } from './stored-values';

export type InstrumentRecord = Pick<
  HeldEvent,
  'instrumentId' | 'channel' | 'partition' | 'offset' | 'bytes' | 'start' | 'end'
>;

/** How records that were read back from Kafka differ from those that have just been committed. */
export interface Recall {
  /** What is no longer kept on this day is not brought back. */
  readonly today: number;
  /** Whether a value that Redis holds is sure to be in its indexes too. */
  readonly isIndexed: boolean;
}

/** Turns standing data into chunks. Its writes depend on what Redis held before. */
export class StandingDataChunks {
  private readonly writer: ValueWriter;
  private readonly envelope = new Envelope();
  private readonly instrument = new InstrumentView();

  constructor(
    private readonly store: FencedStore,
    private readonly keys: Keys,
    private readonly latestDayWins = false,
  ) {
    this.writer = new ValueWriter(keys.prefix);
  }

  /** Each instrument comes once, and is noted in `taken`. A chunk's values hold until the next is asked for. */
  async *of(records: Iterable<InstrumentRecord>, recall?: Recall, taken?: Placed[]): AsyncGenerator<Chunk, void> {
    const group: InstrumentRecord[] = [];
    for (const record of records) {
      const { instrumentId, channel, partition, offset, start, end } = record;
      taken?.push({ partition, offset });
      // What has been committed may be written over while Redis is asked.
      const bytes = Buffer.from(record.bytes.subarray(start, end));
      group.push({ instrumentId, channel, partition, offset, bytes, start: 0, end: bytes.length });
      if (group.length === CHUNK_VALUES) yield this.chunkOf(group.splice(0), recall);
    }
    if (group.length > 0) yield this.chunkOf(group, recall);
  }

  private async chunkOf(records: InstrumentRecord[], recall?: Recall): Promise<Chunk> {
    const keys = records.map(({ instrumentId }) => this.keys.instrument('instrument', instrumentId));
    const previous = await this.store.getAll(keys);
    const chunk = new Chunk();
    this.writer.take();
    records.forEach((record, at) => this.replace(chunk, keys[at], record, previous[at], recall));
    return chunk;
  }

  /** It also moves the instrument from the sets that the `previous` value named to the new ones. */
  private replace(chunk: Chunk, key: string, record: InstrumentRecord, previous: string | null, recall?: Recall): void {
    const { keys, envelope } = this;
    const { instrumentId, channel, partition, offset, bytes, start } = record;
    if (recall?.isIndexed && previous?.endsWith(`"partition":${partition},"offset":"${offset}"}}`)) return;
    const instrument = this.instrument.read(bytes, envelope.read(bytes, start));
    const lastDay = lastDayOf(envelope.tradingDay, instrument.expiry);
    const before = readStored(previous, keys);
    if (before === null) {
      if (recall && lastDay < recall.today) return;
    } else {
      const daysAhead = before.tradingDay - envelope.tradingDay;
      if (recall ? (daysAhead || before.offset - offset) > 0 : this.latestDayWins && daysAhead > 0) return;
    }
    const nameKeys = nameKeysOf(instrument, keys);
    for (const name of before?.nameKeys ?? []) {
      if (!nameKeys.includes(name)) chunk.indexes.push({ channel, key: name, action: 'remove', value: instrumentId });
    }
    const listed = listedOf(instrumentId, instrument);
    if (before?.listed !== undefined && before.listed !== listed) {
      chunk.indexes.push({ channel, key: keys.instruments, action: 'unscore', value: before.listed, extra: 1 });
    }
    chunk.enter(channel, keys.instruments, listed, 0);
    chunk.enter(channel, keys.lastDays, memberOf(instrumentId, NO_EMM), lastDay);
    for (const name of nameKeys) chunk.indexes.push({ channel, key: name, action: 'add', value: instrumentId });
    chunk.set(channel, key, this.writer.held(record, 'instruments'));
  }
}

function listedOf(instrumentId: string, view: InstrumentView): string {
  const { kind, mic, contractId, underlyingId, underlyingIsin, strikeDecimals, optionType } = view;
  const [expiry, strike] = [view.expiry === null ? view.expiryMonth : formatDay(view.expiry), view.strike.toBigInt()];
  // prettier-ignore
  return listedMember({ instrumentId, kind, mic, contractId, underlyingId, underlyingIsin, expiry, strike, strikeDecimals, optionType });
}
