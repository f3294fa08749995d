import { Kafka, logLevel } from 'kafkajs';
import { startKafkaCluster } from '../../deploy/local-stack';
import { until } from '../support/wait';

jest.setTimeout(300_000);

describe('a cluster of three brokers', () => {
  it("moves a killed broker's leadership, and takes the broker back in sync", async () => {
    const cluster = await startKafkaCluster();
    const admin = new Kafka({ brokers: cluster.addresses, logLevel: logLevel.NOTHING }).admin();
    const partition = async () => (await admin.fetchTopicMetadata({ topics: ['moving'] })).topics[0].partitions[0];
    try {
      await admin.connect();
      await until(async () => (await admin.describeCluster()).brokers.length === 3, 'three brokers');
      await admin.createTopics({ topics: [{ topic: 'moving', numPartitions: 1 }], waitForLeaders: false });
      const { leader, isr } = await until(partition, 'the topic');
      expect(isr).toHaveLength(3);

      await cluster.brokers[leader - 1].kill();
      await until(async () => ![leader, -1].includes((await partition()).leader), 'a new leader');
      await cluster.brokers[leader - 1].restart();
      await until(async () => (await partition()).isr.length === 3, 'the broker to catch up');
    } finally {
      await admin.disconnect();
      await cluster.stop();
    }
  });
});
