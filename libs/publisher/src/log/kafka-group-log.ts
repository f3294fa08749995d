import { CheckedLog, type CheckedLogOptions } from './checked-log';
import { KafkaTransactions, type KafkaTransactionsOptions } from './kafka-transactions';

export type KafkaGroupLogOptions = KafkaTransactionsOptions & Pick<CheckedLogOptions, 'onLog'>;

/** A group's log on real Kafka. */
export class KafkaGroupLog extends CheckedLog {
  static async connect(options: KafkaGroupLogOptions): Promise<KafkaGroupLog> {
    const { ledger, transactionalId, onLog } = options;
    return new KafkaGroupLog(await KafkaTransactions.connect(options), {
      isShared: transactionalId !== ledger.name,
      onLog,
    });
  }
}
