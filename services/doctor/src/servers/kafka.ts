import type { IngestConfig } from '@tickbridge/config';
import { kafkaSettingsOf } from '@tickbridge/pipeline';
import { type Broker, KafkaReader, messageOf, TopicAdmin } from '@tickbridge/kafka';
import {
  creationCommand,
  inspectOwnership,
  KafkaLedgers,
  newTopics,
  surveyTopics,
  type TopicOptions,
} from '@tickbridge/publisher';
import { fault, ok, orElse, unknown, type Verdict, warning } from '../finding';
import { counted, listed } from '../phrases';
import { Published } from './published';

const GRANT = 'If access is denied, grant the ACLs in docs/kafka.md.';

/** Only asks: it creates no topic, and takes no producer id, which would fence a running ingest. */
export class KafkaVisit {
  private constructor(
    private readonly admin: TopicAdmin,
    private readonly reader: KafkaReader,
    private readonly options: TopicOptions & Pick<IngestConfig, 'channels'>,
  ) {}

  /** Or the fault, if Kafka cannot be reached. */
  static async begin({ kafka, prefix, group, channels }: IngestConfig): Promise<KafkaVisit | Verdict> {
    const settings = kafkaSettingsOf(kafka);
    const { partitions, replicationFactor, retention: retentionMillis, createTopics } = kafka;
    const options = {
      kafka: settings,
      prefix,
      group,
      channels,
      live: true,
      partitions,
      replicationFactor,
      retentionMillis,
      createTopics,
    };
    let admin: TopicAdmin | undefined;
    try {
      admin = await TopicAdmin.connect(settings);
      return new KafkaVisit(admin, await KafkaReader.connect(settings), options);
    } catch (error) {
      admin?.close();
      const text = messageOf(error).replace(/ Check that it runs.*/, '');
      return fault(text, 'Check that it runs, and kafka.brokers, kafka.ssl and kafka.sasl in the config.');
    }
  }

  async checkBrokers(): Promise<Verdict[]> {
    const brokers = await this.admin.brokers();
    const unreachable = brokers.flatMap(({ id, address, failure }) =>
      failure === null
        ? []
        : fault(
            `Broker ${id} gives its address as ${address}, which cannot be reached from here (${failure}).`,
            "Correct the broker's advertised.listeners, or this host's DNS and firewall.",
          ),
    );
    return orElse(
      unreachable.length > 0 ? unreachable : checkTransactions(brokers),
      `Reached ${counted(brokers.length, 'broker')}.`,
    );
  }

  async checkTopics(): Promise<Verdict[]> {
    const shapes = await this.checkShapes();
    const owners = await this.checkOwners().catch((error: unknown) => [
      unknown(`Who else publishes under ${this.options.prefix} cannot be read: ${messageOf(error)}.`),
    ]);
    return [...shapes, ...owners];
  }

  private async checkOwners(): Promise<Verdict[]> {
    const { kafka, prefix, group, channels } = this.options;
    const ledgers = await KafkaLedgers.connect(kafka, prefix);
    return (await inspectOwnership(ledgers, group, channels).finally(() => ledgers.close())).map(verdictOf);
  }

  private async checkShapes(): Promise<Verdict[]> {
    const { admin, options } = this;
    try {
      const { existing, missing, findings } = await surveyTopics(admin, options);
      const problems = findings.map(verdictOf);
      problems.push(...(await this.checkLeaders(existing.map(({ name }) => name))));
      const present =
        existing.length === 0
          ? []
          : orElse(problems, `${counted(existing.length, 'topic')} under ${options.prefix} fit.`);
      if (missing.length === 0) return present;

      const lack = `${counted(missing.length, 'topic')} to be made (${listed(missing.map(({ name }) => name))})`;
      const commands = missing.map((plan) => `\n${creationCommand(plan)}`).join('');
      if (options.createTopics === false)
        return [...present, fault(`${lack}, and kafka.createTopics is false.`, `Run:${commands}`)];
      const trial = await newTopics(admin, missing, options).then(
        ({ concessions }) => ok(`${lack}, which Kafka would let ingest do${concessions}.`),
        (error: unknown) => fault(`${lack}, but ${messageOf(error)}.`, `Mend that, or run:${commands}`),
      );
      return [...present, trial];
    } catch (error) {
      return [fault(`${messageOf(error)}.`, GRANT)];
    }
  }

  /** Null if the topics cannot be described, which `checkTopics` reports. */
  async published(): Promise<Published | null> {
    const survey = await surveyTopics(this.admin, this.options).catch(() => null);
    return survey && new Published(this.reader, this.options.prefix, new Set(survey.existing.map(({ name }) => name)));
  }

  async end(): Promise<void> {
    this.admin.close();
    await this.reader.close();
  }

  private async checkLeaders(topics: readonly string[]): Promise<Verdict[]> {
    const failures = await Promise.all(topics.map((name) => this.reader.offsets(name).then(() => null, messageOf)));
    const mute = topics.filter((_, at) => failures[at] !== null);
    if (mute.length === 0) return [];
    return [
      fault(
        `Not every partition of ${listed(mute)} answers: ${failures.find(Boolean)}.`,
        'Bring back the brokers that lead them.',
      ),
    ];
  }
}

function verdictOf({ isFault, fact, remedy }: { isFault: boolean; fact: string; remedy: string }): Verdict {
  return (isFault ? fault : warning)(fact, remedy);
}

/** Kafka's defaults want three brokers, and with fewer the first transaction waits for ever. */
export function checkTransactions(brokers: readonly Broker[]): Verdict[] {
  const settings = brokers.find((broker) => broker.settings !== null)?.settings;
  if (!settings) return brokers.length < 3 ? [unknown("The brokers' settings for transactions may not be read.")] : [];
  return ['transaction.state.log.replication.factor', 'transaction.state.log.min.isr']
    .filter((name) => Number(settings[name]) > brokers.length)
    .map((name) =>
      // A cluster that made its transaction log while it had more brokers goes on working.
      (name.endsWith('isr') ? fault : warning)(
        `${name} is ${settings[name]}, with ${counted(brokers.length, 'broker')} up, so transactions may never start.`,
        `Start the missing brokers, or set ${name}=${brokers.length} in their config.`,
      ),
    );
}
