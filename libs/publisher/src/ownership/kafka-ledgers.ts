import { KafkaReader, type KafkaSettings, TopicAdmin } from '@tickbridge/kafka';
import { readLedger } from '../log/kafka-transactions';
import { ledgerName } from '../topics/topic-plan';
import type { LedgerDirectory, PeerLedger } from './prefix-ledgers';

/** A prefix's ledgers on real Kafka. It only reads. */
export class KafkaLedgers implements LedgerDirectory {
  private constructor(
    private readonly admin: TopicAdmin,
    private readonly reader: KafkaReader,
    private readonly prefix: string,
  ) {}

  static async connect(kafka: KafkaSettings, prefix: string): Promise<KafkaLedgers> {
    const admin = await TopicAdmin.connect(kafka);
    try {
      return new KafkaLedgers(admin, await KafkaReader.connect(kafka), prefix);
    } catch (error) {
      admin.close();
      throw error;
    }
  }

  async groups(): Promise<string[]> {
    const start = ledgerName(this.prefix, '', true);
    return [...(await this.admin.names())].flatMap((name) => (name.startsWith(start) ? name.slice(start.length) : []));
  }

  ledgerOf(group: string): PeerLedger {
    const name = ledgerName(this.prefix, group, true);
    return {
      ledgerName: name,
      read: (from, waitMillis) => readLedger(this.reader, name, from, waitMillis),
      span: () => this.spanOf(name),
    };
  }

  /** Offsets outlast retention, as a replay's values in Redis do. */
  async hasReplays(): Promise<boolean> {
    const name = ledgerName(this.prefix, '', false);
    return (await this.admin.names()).has(name) && (await this.spanOf(name)).end > 0;
  }

  close(): void {
    this.admin.close();
    void this.reader.close();
  }

  private async spanOf(topic: string): Promise<{ start: number; end: number }> {
    const [{ earliest }] = await this.reader.offsets(topic);
    const [end] = await this.reader.highWatermarks(topic);
    return { start: Number(earliest), end: Number(end) };
  }
}
