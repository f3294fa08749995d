import { type Events, parseDay, type Topic, TOPIC_NAMES } from '@tickbridge/events';
import type { LinkEvent } from '@tickbridge/feed';
import type { ChannelConfig, Delivery, Simulation } from '@tickbridge/simulator';
import type { Clock } from '../../libs/outbox/src/clock';
import type { PublishedRanges } from '../../libs/outbox/src/published-ranges';
import type { Published, Said } from './record';
import type { ReplicaProcess, Venue } from './standby-process';
import { linksInMemory } from './utp-links';
import { UtpRuns } from './utp-view';

const CROSSING_MILLIS = 20;

/** A UTP exchange as a group's replicas reach it. Each has connections of its own, which end when it does. */
export class UtpVenue implements Venue {
  readonly runs = new UtpRuns();

  constructor(
    readonly channels: ChannelConfig[],
    private readonly simulation: Simulation,
    private readonly world: Clock,
  ) {}

  keyOf({ bytes, time }: Delivery): string {
    return this.runs.keyOf(bytes, time);
  }

  /** A group that has missed a reset counts too few. The checkers know the exchange's count, so events are given that. */
  renumber(published: Published): void {
    for (const event of TOPIC_NAMES.flatMap((topic) => published.on(topic) as Events[Topic][])) {
      const run =
        event.sendTime === null ? undefined : this.runs.at(event.channel, Number(event.sendTime / 1_000_000n));
      if (run?.day === parseDay(event.tradingDay)) event.epoch = Math.max(event.epoch, run.epoch);
    }
  }

  /** Whether a ledger holds the packet under any count of resets. */
  isPublished({ channel, day, epoch, psn, sentAt }: Said, ranges: PublishedRanges, published: Published): boolean {
    const isOfPacket = (trade) =>
      trade.channel === channel &&
      trade.epoch === epoch &&
      trade.marketSequence === BigInt(psn) &&
      parseDay(trade.tradingDay) === day;
    return (
      ranges.holdsRenumbered({ channel, tradingDay: day, epoch: -1 }, psn, Math.floor(sentAt / 1000)) ||
      published.on('trades').some(isOfPacket)
    );
  }

  connect(hear: (event: LinkEvent) => void, process: ReplicaProcess) {
    const inFlight: (() => void)[] = [];
    const request = linksInMemory({
      servers: () => this.simulation.servers,
      later: (arrive) => void inFlight.push(arrive),
      hear: (event) => process.state !== 'gone' && hear(event),
      onRetransmitted: () => undefined,
      seed: 1,
    });
    const carry = (): void => {
      const isGone = process.state === 'gone';
      if (isGone) for (const link of ['retransmission', 'refresh'] as const) request({ action: 'disconnect', link });
      if (process.state !== 'paused') for (const arrive of inFlight.splice(0)) arrive();
      if (!isGone) this.world.after(CROSSING_MILLIS, carry);
    };
    carry();
    return request;
  }
}
