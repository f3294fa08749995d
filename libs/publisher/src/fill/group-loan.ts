/**
 * Why a fill doubles nothing. For one transaction it holds the group's own transactional id, so all that any replica or
 * other fill has committed can be read, and nobody else can commit. Its checkpoint is the leader's last, with the packets
 * in `filled`, and whoever claims next reads that before it publishes.
 */
import type { EventBatch, PacketRange } from '@tickbridge/events';
import { KEPT_HOLES, PublishedRanges } from '@tickbridge/outbox';
import { connectSink } from '../connect-sink';
import type { ChannelClaim, Checkpoint } from '../ledger/checkpoint';
import { asLeaderOf } from '../ownership/arbitration';
import { KafkaLedgers } from '../ownership/kafka-ledgers';
import { OwnChannels } from '../ownership/own-channels';
import { type LedgerDirectory, readTail } from '../ownership/prefix-ledgers';
import { claimOf, holds } from '../ownership/survey';
import { channelsText, Refusal } from '../ownership/verdicts';
import type { KafkaSinkOptions, SinkParts } from '../sink-options';
import { Sources } from '../sources/sources';

export type LoanParts = Required<Pick<SinkParts, 'ledgers' | 'sourceTopic' | 'clock' | 'run'>> &
  Pick<SinkParts, 'schemas'>;

/** Lets a fill write as a live group does, one transaction at a time. The leader goes on after each. */
export class GroupLoan {
  /** What the group publishes. */
  readonly claims: readonly ChannelClaim[];
  private readonly sources: Sources;

  private constructor(
    private readonly parts: LoanParts,
    private readonly group: string,
    /** The group's, when the loan was opened. */
    readonly checkpoint: Checkpoint,
  ) {
    this.claims = checkpoint.claims?.filter(({ channel }) => holds(checkpoint, channel)) ?? [];
    const own = new OwnChannels(this.claims);
    this.sources = new Sources({ ...parts, group, own, topic: parts.sourceTopic, onLog: () => undefined });
  }

  /** It makes no topic. */
  static async open(
    options: Pick<KafkaSinkOptions, 'kafka' | 'registry' | 'prefix' | 'group' | 'compression'>,
  ): Promise<GroupLoan> {
    const { kafka, prefix, group } = options;
    const directory = await KafkaLedgers.connect(kafka, prefix);
    const checkpoint = await lastCheckpoint(directory, group).finally(() => directory.close());
    const parts = await connectSink({ ...options, live: true, isRecorded: true, channels: [], createTopics: false });
    parts.log.close();
    return new GroupLoan(parts as LoanParts, group, checkpoint);
  }

  static async over(parts: LoanParts, group: string): Promise<GroupLoan> {
    return new GroupLoan(parts, group, await lastCheckpoint(parts.ledgers, group));
  }

  /**
   * `prepare` runs while nobody else can commit, and should be quick. Its batches must lack no fact of their packets
   * that Kafka lacks. Returns what was published of them. If it rejects, they may have been published all the same.
   */
  transact(prepare: (checkpoint: Checkpoint) => Promise<EventBatch[]>): Promise<EventBatch[]> {
    const { group, sources, parts } = this;
    return asLeaderOf(parts.ledgers, group, parts.run, async (ledger, log) => {
      const last = fillable(ledger.checkpoint, group);
      const changed = this.claims.filter(
        ({ channel, publish }) => !holds(last, channel) || String(claimOf(last, channel)?.publish) !== String(publish),
      );
      if (changed.length > 0) {
        const channels = channelsText(changed.map(({ channel }) => channel));
        throw new Refusal(`Group ${group} has changed what it publishes of ${channels}.`, 'Run the fill again.');
      }
      const { ranges, filled: earlier = new PublishedRanges() } = this.checkpoint;
      const lost = [...ranges.without(last.ranges), ...earlier.without(last.filled ?? last.ranges)];
      if (lost.some((range) => !last.ranges.covers(range)))
        throw new Refusal(
          `Kafka has lost transactions of group ${group} that it had committed.`,
          'Run the fill again.',
        );
      sources.claimed();
      const { batches, tradedUntil } = await sources.arbitrate({ batches: await prepare(last), isAll: true }, last);
      const isRemembered = (range: PacketRange): boolean => last.ranges.highest(range) < Infinity;
      const packets = batches.flatMap((batch) => batch.packets.filter(isRemembered));
      const filled = (last.filled ?? new PublishedRanges()).with(packets).rememberedBy(last.ranges);
      // A hole that the ledger forgot would count as filled, and a replica may have its trades.
      const lossy = packets.find(({ channel }) => (filled?.holes(channel) ?? 0) >= KEPT_HOLES);
      if (lossy !== undefined) {
        const fact = `The recordings of channel ${lossy.channel} have ${KEPT_HOLES} holes or more, which no ledger keeps.`;
        throw new Refusal(fact, 'Give a recording of its other line too.');
      }
      await ledger.send({ batches, entries: [], checkpoint: { ...last, filled, tradedUntil, byFill: true } });
      await log.commit();
      return batches;
    });
  }

  close(): void {
    this.sources.close();
    this.parts.ledgers.close();
    this.parts.schemas?.close();
  }
}

async function lastCheckpoint(ledgers: LedgerDirectory, group: string): Promise<Checkpoint> {
  const isKnown = (await ledgers.groups()).includes(group);
  return fillable(isKnown ? (await readTail(ledgers.ledgerOf(group))).checkpoint : null, group);
}

function fillable(checkpoint: Checkpoint | null, group: string): Checkpoint {
  if (checkpoint?.claims !== undefined) return checkpoint;
  if (checkpoint === null || checkpoint.channels.length === 0) {
    const remedy = 'Give the config of the ingest that has the hole.';
    throw new Refusal(
      `No ingest has published as group ${group} under this prefix, so there is nothing to fill.`,
      remedy,
    );
  }
  throw new Refusal(
    `Release 0.1.0 led group ${group} last, and could repeat what a fill publishes.`,
    'Upgrade it first.',
  );
}
