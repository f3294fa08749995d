import type { KafkaConfig } from '@tickbridge/config';
import type { KafkaSettings } from '@tickbridge/kafka';

export function kafkaSettingsOf({ brokers, clientId, ssl, sasl }: KafkaConfig): KafkaSettings {
  return { brokers, clientId, ssl, sasl };
}
