import type { Address } from './broker-link';
import { Cluster } from './cluster';
import { CODE, hasCode, KafkaError } from './kafka-error';
import { refusal } from './kafkajs-internals';
import { openTransactions } from './open-transactions';
import { byTopic, type Place, type TransactionStart } from './place';
import {
  encodeAddPartitions,
  encodeProduce,
  PRODUCE_VERSION,
  type ProduceAnswer,
  type SealedBatch,
} from './produce-request';
import type { Compression, PartitionRecords, ProducerIdentity, RecordBatch, RecordSet } from './record-set';
import { retry } from './retry';
import type { KafkaSettings } from './settings';

/** An open transaction stalls every `read_committed` consumer of its partitions, so a dead producer's must be short. */
export const TRANSACTION_TIMEOUT_MILLIS = 5000;
/** A request takes no further batch once it has this size. */
export const REQUEST_BYTES = 2 * 1024 * 1024;
/** How long a coordinator that is loading, or ending the last transaction, is waited for. */
const COORDINATOR_WAIT_MILLIS = 10_000;
const TRANSACTION_COORDINATOR = 1;
const SEQUENCES = 2 ** 31;

export interface ProducerOptions {
  transactionalId: string;
  compression?: Compression;
  /** Where each partition's sequence starts. A broker takes any but 0 only from a producer that it has never seen. */
  firstSequence?: number;
}

interface Epoch extends ProducerIdentity {
  readonly coordinator: Address;
  /** By topic and partition, the next record's sequence. */
  readonly sequences: Map<string, number[]>;
}

/**
 * Writes transactions, one call at a time. Nothing that may have reached a broker is ever sent again: any failure
 * ends the epoch, and the caller takes a new one and finds out from Kafka what was committed.
 */
export class TransactionalProducer {
  /** The latest epoch, as `KafkaRecord.writer` names it. */
  writer: string | null = null;
  private epoch: Epoch | null = null;

  private constructor(
    private readonly cluster: Cluster,
    private readonly options: ProducerOptions,
    private readonly throttle: { millis: number },
  ) {}

  static async connect(settings: KafkaSettings, options: ProducerOptions): Promise<TransactionalProducer> {
    const throttle = { millis: 0 };
    const cluster = await Cluster.connect(settings, (millis) => (throttle.millis = Math.max(throttle.millis, millis)));
    return new TransactionalProducer(cluster, options, throttle);
  }

  /** The longest pause that a broker has asked for since the last call. The caller is to make it, between transactions. */
  takeThrottle(): number {
    const { millis } = this.throttle;
    this.throttle.millis = 0;
    return millis;
  }

  /**
   * Fences every earlier producer with this transactional id, and settles its open transaction.
   * First it checks that the topics, given by name, still have these partition counts, and a leader for each
   * partition. Without one, the open transaction could not be ended there.
   */
  async newEpoch(topics: readonly { name: string; partitions: number }[]): Promise<void> {
    this.epoch = null;
    const layouts = await this.cluster.describe(topics.map(({ name }) => name));
    for (const { name, partitions } of topics) {
      const layout = layouts.get(name);
      if (layout?.code !== 0) throw refusal(layout?.code ?? -1, `describe topic ${name}`);
      if (layout.leaders.length !== partitions) {
        const change = `Topic ${name} now has ${layout.leaders.length} partitions, not ${partitions}`;
        throw new KafkaError(`${change}: re-create it with ${partitions}`, { permanent: true });
      }
      const leaderless = layout.leaders.indexOf(-1);
      if (leaderless >= 0) throw new KafkaError(`Partition ${leaderless} of topic ${name} has no leader`);
    }
    const { coordinatorLoading, coordinatorNotAvailable, notCoordinator, concurrentTransactions } = CODE;
    this.epoch = await retry(
      COORDINATOR_WAIT_MILLIS,
      (error) => hasCode(error, coordinatorLoading, coordinatorNotAvailable, notCoordinator, concurrentTransactions),
      () => this.initialise(),
    );
  }

  /** Adds the partitions to the transaction, opening one if need be. */
  add(places: readonly Place[]): Promise<void> {
    return this.inEpoch((epoch) => {
      const body = [encodeAddPartitions(this.options.transactionalId, epoch, byTopic(places))];
      return whileEnding(() => this.requestAdding(epoch.coordinator, body));
    });
  }

  /** Writes to partitions that have been added. Afterwards the set knows its records' offsets. */
  write(records: RecordSet): Promise<void> {
    return this.inEpoch(async (epoch) => {
      const byLeader = await this.cluster.byLeaderAndTopic(records.filled());
      // Every leader's turn is awaited, so that none still reads the set when its owner fills it again.
      const turns = [...byLeader].map(([leader, led]) => this.sendTo(epoch, leader, led.flat()));
      const outcomes = await Promise.allSettled(turns);
      for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
    });
  }

  /** Resolves once the coordinator has sent every marker that it will send. If it rejects, the verdict is not known. */
  end(verdict: 'commit' | 'abort'): Promise<void> {
    return this.inEpoch(async (epoch) => {
      await this.requestEnd(epoch, verdict);
      // The first answer comes before the markers. A repeat is refused until they are sent, and then changes nothing.
      await whileEnding(() => this.requestEnd(epoch, verdict));
    });
  }

  /** Where, of these places, the partition's leader holds a transaction of this producer open, of whichever epoch. */
  openAmong(places: readonly Place[]): Promise<TransactionStart[]> {
    return this.inEpoch((epoch) => openTransactions(this.cluster, epoch, places));
  }

  close(): void {
    this.epoch = null;
    this.cluster.close();
  }

  private async inEpoch<T>(work: (epoch: Epoch) => Promise<T>): Promise<T> {
    if (this.epoch === null) throw new KafkaError('The producer needs a new epoch before it writes');
    try {
      return await work(this.epoch);
    } catch (error) {
      this.epoch = null;
      throw error;
    }
  }

  private async initialise(): Promise<Epoch> {
    const { transactionalId } = this.options;
    const found = await this.cluster.sendToAny<{ errorCode: number; coordinator: Address }>({
      api: 'GroupCoordinator',
      parameters: { groupId: transactionalId, coordinatorType: TRANSACTION_COORDINATOR },
      minVersion: 1,
    });
    if (found.errorCode !== 0) throw refusal(found.errorCode, `find the coordinator of ${transactionalId}`);
    const coordinator = { host: found.coordinator.host, port: found.coordinator.port };
    const answer = await this.cluster.send<{ errorCode: number; producerId: string; producerEpoch: number }>(
      coordinator,
      { api: 'InitProducerId', parameters: { transactionalId, transactionTimeout: TRANSACTION_TIMEOUT_MILLIS } },
    );
    if (answer.errorCode !== 0) throw refusal(answer.errorCode, `give out the transactional id ${transactionalId}`);
    const { producerId, producerEpoch } = answer;
    this.writer = `${producerId}/${producerEpoch}`;
    return { coordinator, producerId: BigInt(producerId), producerEpoch, sequences: new Map() };
  }

  private async requestAdding(coordinator: Address, body: Buffer[]): Promise<void> {
    const { errors } = await this.cluster.send<{
      errors: { topic: string; partitionErrors: { errorCode: number }[] }[];
    }>(coordinator, { api: 'AddPartitionsToTxn', parameters: {}, body });
    for (const { topic, partitionErrors } of errors) {
      // The partitions that are not at fault say "not attempted".
      const fault = partitionErrors.find(({ errorCode }) => errorCode !== 0 && errorCode !== CODE.notAttempted);
      if (fault !== undefined) throw refusal(fault.errorCode, `add topic ${topic} to a transaction`);
    }
  }

  /** A request holds one batch of a partition, and the next is sent only after its answer. */
  private async sendTo(epoch: Epoch, leader: number, partitions: PartitionRecords[]): Promise<void> {
    let left = partitions;
    for (let round = 0; left.length > 0; left = left.filter(({ batches }) => batches.length > round)) {
      for (let next = 0; next < left.length;) {
        const request: (SealedBatch & { batch: RecordBatch })[] = [];
        for (let size = 0; next < left.length && size < REQUEST_BYTES; next++) {
          const { topic, partition, batches } = left[next];
          const batch = batches[round];
          const sequence = this.takeSequence(epoch, topic, partition, batch.count);
          const bytes = batch.seal(epoch, sequence, this.options.compression ?? 'none');
          request.push({ topic, partition, bytes, batch });
          size += bytes.length;
        }
        await this.produce(leader, request);
      }
      round++;
    }
  }

  private takeSequence({ sequences }: Epoch, topic: string, partition: number, count: number): number {
    const next = sequences.get(topic) ?? [];
    sequences.set(topic, next);
    const sequence = next[partition] ?? this.options.firstSequence ?? 0;
    next[partition] = (sequence + count) % SEQUENCES;
    return sequence;
  }

  private async produce(leader: number, request: (SealedBatch & { batch: RecordBatch })[]): Promise<void> {
    const { topics } = await this.cluster.sendToNode<ProduceAnswer>(leader, {
      api: 'Produce',
      parameters: {},
      body: encodeProduce(this.options.transactionalId, TRANSACTION_TIMEOUT_MILLIS, request),
      minVersion: PRODUCE_VERSION,
    });
    const answers = new Map(topics.map(({ topicName, partitions }) => [topicName, partitions]));
    for (const { topic, partition, batch } of request) {
      const answer = answers.get(topic)?.find((each) => each.partition === partition);
      if (answer?.errorCode !== 0) throw refusal(answer?.errorCode ?? -1, `write to ${topic}, partition ${partition}`);
      batch.baseOffset = Number(answer.baseOffset);
    }
  }

  private async requestEnd(epoch: Epoch, verdict: 'commit' | 'abort'): Promise<void> {
    const { errorCode } = await this.cluster.send<{ errorCode: number }>(epoch.coordinator, {
      api: 'EndTxn',
      parameters: {
        transactionalId: this.options.transactionalId,
        producerId: epoch.producerId.toString(),
        producerEpoch: epoch.producerEpoch,
        transactionResult: verdict === 'commit',
      },
    });
    if (errorCode !== 0) throw refusal(errorCode, `${verdict} a transaction`);
  }
}

function whileEnding(request: () => Promise<void>): Promise<void> {
  return retry(COORDINATOR_WAIT_MILLIS, (error) => hasCode(error, CODE.concurrentTransactions), request);
}
