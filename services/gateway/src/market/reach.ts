import { setTimeout as sleep } from 'node:timers/promises';
import { listEmms, type Servers } from '@tickbridge/client';
import { KafkaReader, type KafkaSettings } from '@tickbridge/kafka';
import type { Report } from '../fault-log';
import { persist } from './persist';

const PROBE_MILLIS = 1000;
const SILENCE_MILLIS = 5000;

/** Whether Kafka and Redis answer. A quiet topic and a lost broker look alike to a stream, so this asks. */
export class Reach {
  private readonly answeredAt = { kafka: -Infinity, redis: -Infinity };
  private readonly lastAnswer = { kafka: Date.now(), redis: Date.now() };

  /** Null while it answers. Otherwise when it last did, or the gateway started. */
  lostSince(server: 'kafka' | 'redis'): number | null {
    return this.reaches(server) ? null : this.lastAnswer[server];
  }

  reaches(server: 'kafka' | 'redis'): boolean {
    return performance.now() - this.answeredAt[server] < SILENCE_MILLIS;
  }

  async run(servers: Servers & { prefix: string }, signal: AbortSignal, report: Report): Promise<void> {
    const keepAsking = (server: 'kafka' | 'redis', ask: () => Promise<void>): Promise<void> =>
      persist(signal, ask, (error) => {
        this.answeredAt[server] = -Infinity;
        report(server, error);
      });
    await Promise.all([
      keepAsking('redis', async () => {
        await listEmms(servers, 'gateway:probe');
        this.answered('redis');
      }),
      keepAsking('kafka', async () => {
        const reader = await KafkaReader.connect(servers.kafka as KafkaSettings);
        try {
          for (;;) {
            await reader.partitionCount(`${servers.prefix}.feed`);
            this.answered('kafka');
            await sleep(PROBE_MILLIS, undefined, { signal });
          }
        } finally {
          await reader.close();
        }
      }),
    ]);
  }

  private answered(server: 'kafka' | 'redis'): void {
    this.answeredAt[server] = performance.now();
    this.lastAnswer[server] = Date.now();
  }
}
