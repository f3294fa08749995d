import { type Servers, streamEvents } from '@tickbridge/client';
import { Kafka, logLevel } from 'kafkajs';
import { until } from '../support/wait';
import type { Scene } from './scene';

/** Waits until Kafka has depth events that were received after this call. */
export async function expectKafkaFlowing(scene: Scene) {
  const since = BigInt(Date.now()) * 1_000_000n;
  let fresh = 0;
  for await (const { receiveTime } of streamEvents(scene.client, 'depth', { signal: AbortSignal.timeout(60_000) })) {
    if (receiveTime > since && ++fresh === 20) break;
  }
  expect(fresh).toBe(20);
}

/** Deletes the prefix's chosen topics, and makes them again with the settings that they had. */
export async function recreateTopics(servers: Servers, chosen: (topic: string) => boolean) {
  const admin = new Kafka({ ...servers.kafka, logLevel: logLevel.NOTHING }).admin();
  await admin.connect();
  try {
    const names = (await admin.listTopics()).filter((name) => name.startsWith(`${servers.prefix}.`) && chosen(name));
    const configNames = ['cleanup.policy', 'max.message.bytes'];
    const { resources } = await admin.describeConfigs({
      includeSynonyms: false,
      resources: names.map((name) => ({ type: 2, name, configNames })),
    });
    const topics = (await admin.fetchTopicMetadata({ topics: names })).topics.map(({ name, partitions }) => ({
      topic: name,
      numPartitions: partitions.length,
      configEntries: resources
        .find(({ resourceName }) => resourceName === name)
        .configEntries.map(({ configName, configValue }) => ({ name: configName, value: configValue })),
    }));
    await admin.deleteTopics({ topics: names, timeout: 60_000 });
    await until(() => admin.createTopics({ topics, waitForLeaders: false, timeout: 60_000 }), 'the new topics');
  } finally {
    await admin.disconnect();
  }
}
