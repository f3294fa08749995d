import type { IngestConfig } from '@tickbridge/config';
import { messageOf } from '@tickbridge/kafka';
import { linesOf } from './configured-lines';
import { calendarOf } from './feed/calendar';
import { checkClock } from './feed/clock';
import { checkHeldLine, heldLines } from './feed/held-lines';
import { checkLines } from './feed/lines';
import { listen } from './feed/listen';
import { checkReference } from './feed/reference';
import { type Check, CHECKS, fault, type Finding, unknown, type Verdict } from './finding';
import { checkInterfaces } from './host/interfaces';
import { checkBuffers, checkMemberships } from './host/limits';
import { checkReportedProblems } from './host/reported-problems';
import { checkReversePath } from './host/reverse-path';
import { checkHttp, findOccupant } from './host/running-ingest';
import { checkStorage } from './host/storage';
import { KafkaVisit } from './servers/kafka';
import type { Published } from './servers/published';
import { checkRedis } from './servers/redis';
import { checkRegistry } from './servers/registry';

export interface ExamineOptions {
  /** The longest that a line is listened to. */
  listenMillis: number;
  /** All by default. Without `lines`, no group is joined; without `kafka`, Kafka is not asked. */
  checks?: readonly Check[];
}

/** Findings in the order of `CHECKS`. It changes nothing, on the host or on a server. */
export async function examine(
  config: IngestConfig,
  { listenMillis, checks = CHECKS }: ExamineOptions,
): Promise<Finding[]> {
  const lines = linesOf(config.channels);
  const occupant = await findOccupant(config);
  const held = heldLines(lines, occupant);
  // Before anything else, since work of ours would delay the packets and be taken for an offset of the clock.
  const hearing = await listen(
    checks.includes('lines') ? lines.filter((line) => !held.includes(line)) : [],
    listenMillis,
  );
  const { samples } = hearing;

  const calendar = calendarOf(config);
  const visiting = checks.includes('kafka') ? KafkaVisit.begin(config) : null;
  async function withKafka<T>(
    ask: (kafka: KafkaVisit) => Promise<T>,
    otherwise: (why: Verdict | null) => T,
  ): Promise<T> {
    const visit = await visiting;
    return visit instanceof KafkaVisit ? ask(visit) : otherwise(visit);
  }
  const published = (): Promise<Published | null> =>
    withKafka(
      (kafka) => kafka.published(),
      () => null,
    );
  const run: Record<Check, () => Verdict[] | Promise<Verdict[]>> = {
    interfaces: () => checkInterfaces(lines),
    buffers: () => checkBuffers(config.receiveBuffer),
    memberships: () => checkMemberships(lines),
    // The count is the whole host's, and while the market is closed none of it is the feed's.
    rp_filter: () => checkReversePath(lines, calendar.isOpen === false ? { samples, reversePathDrops: 0 } : hearing),
    lines: () => [
      ...checkLines({ channels: config.channels, samples, isOpen: calendar.isOpen }),
      ...held.map((line) => checkHeldLine(line, occupant, Boolean(config.http?.port))),
    ],
    clock: () => checkClock(samples.values()),
    reference: async () => checkReference(config, calendar, samples, await published()),
    kafka: () =>
      withKafka(
        (kafka) => kafka.checkBrokers(),
        (why) => (why ? [why] : []),
      ),
    topics: () =>
      withKafka(
        (kafka) => kafka.checkTopics(),
        () => [unknown('They cannot be checked without Kafka.')],
      ),
    registry: async () => checkRegistry(config, await published()),
    redis: () => checkRedis(config),
    storage: () => checkStorage(config),
    http: () => checkHttp(config, occupant),
    problems: () => checkReportedProblems(occupant),
  };
  const findings = await Promise.all(
    CHECKS.filter((check) => checks.includes(check)).map((check) => attempt(check, run[check])),
  );
  await withKafka(
    (kafka) => kafka.end(),
    () => undefined,
  );
  return findings.flat();
}

/** One check's failure must not hide the others' findings. */
async function attempt(check: Check, run: () => Verdict[] | Promise<Verdict[]>): Promise<Finding[]> {
  try {
    return (await run()).map((verdict) => ({ check, ...verdict }));
  } catch (error) {
    return [{ check, ...fault(`The check could not finish: ${messageOf(error)}.`, 'Mend that, and run it again.') }];
  }
}
