import { KafkaError, type KafkaReader, type KafkaRecord } from '@tickbridge/kafka';
import { type Checkpoint, decodeCheckpoint } from './checkpoint';

/** How long a dead writer's open transaction may hide a claim. Kafka aborts one within about 15 s. */
export const LEDGER_WAIT_MILLIS = 30_000;
export const MARK_KEY = 'mark:';
const POLL_MILLIS = 250;
const FIRST_WINDOW = 16n;

/** Finds the last checkpoint by reading backwards, so that a claim costs the same however long the ledger is. */
export class LedgerReader {
  /** Nothing before this offset can be the group's. */
  floor = 0n;

  constructor(
    private readonly reader: KafkaReader,
    private readonly topic: string,
    private readonly key: string,
  ) {}

  /** The last one before `end`; without it, the last that is readable now. */
  async lastCheckpoint(end?: bigint): Promise<Checkpoint | null> {
    const [{ earliest, latest }] = await this.reader.offsets(this.topic);
    const first = earliest > this.floor ? earliest : this.floor;
    for (let until = end ?? latest, window = FIRST_WINDOW; until > first; until -= window, window *= 4n) {
      const record = await this.lastBetween(until - window > first ? until - window : first, until);
      if (record !== null) {
        return record.value && decodeCheckpoint(record.value, `offset ${record.offset} of topic ${this.topic}`);
      }
    }
    return null;
  }

  async marks(end: bigint): Promise<Map<string, string>> {
    const [{ earliest }] = await this.reader.offsets(this.topic);
    const marks = new Map<string, string>();
    await this.read(earliest, end, ({ key, value }) => {
      const name = key?.toString() ?? '';
      if (!name.startsWith(MARK_KEY)) return;
      if (value === null) marks.delete(name.slice(MARK_KEY.length));
      else marks.set(name.slice(MARK_KEY.length), value.toString());
    });
    return marks;
  }

  private async lastBetween(from: bigint, until: bigint): Promise<KafkaRecord | null> {
    let last: KafkaRecord | null = null;
    await this.read(from, until, (record) => {
      if (record.key?.toString() === this.key) last = record;
    });
    return last;
  }

  private async read(from: bigint, until: bigint, onRecord: (record: KafkaRecord) => void): Promise<void> {
    for (let offset = from, waited = 0; offset < until;) {
      const [fetched] = await this.reader.fetch(this.topic, [{ partition: 0, offset }], POLL_MILLIS);
      if (fetched.outOfRange) throw new KafkaError(`Topic ${this.topic} lost offset ${offset} while it was read`);
      for (const record of fetched.records) if (record.offset < until) onRecord(record);
      waited = fetched.nextOffset > offset ? 0 : waited + POLL_MILLIS;
      if (waited >= LEDGER_WAIT_MILLIS) {
        throw new KafkaError(`An open transaction holds topic ${this.topic} at offset ${fetched.lastStableOffset}`);
      }
      offset = fetched.nextOffset;
    }
  }
}
