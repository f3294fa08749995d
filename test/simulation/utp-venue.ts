import type { LinkEvent } from '@tickbridge/feed';
import type { ChannelConfig, Delivery, Simulation } from '@tickbridge/simulator';
import type { Clock } from '../../libs/outbox/src/clock';
import type { ReplicaProcess, Venue } from './standby-process';
import { linksInMemory } from './utp-links';
import { UtpRuns } from './utp-view';

const CROSSING_MILLIS = 20;

/** A UTP exchange as a group's replicas reach it. Each has connections of its own, which end when it does. */
export class UtpVenue implements Venue {
  readonly runs = new UtpRuns();
  /** A replica counted too few resets when neither the wire nor Kafka could tell it more. Nothing is promised then. */
  hidAReset = false;

  constructor(
    readonly channels: ChannelConfig[],
    private readonly simulation: Simulation,
    private readonly world: Clock,
  ) {}

  keyOf({ bytes, time }: Delivery): string {
    return this.runs.keyOf(bytes, time);
  }

  onReceived({ channel, bytes, time }: Delivery, feed, sink): void {
    const { day, epoch } = this.runs.of(bytes, time);
    if (epoch === 0) return;
    const counted = feed.status().find(({ id }) => id === channel)?.epoch;
    const isReset = bytes.readUInt16BE(2) === 1;
    const isPublished = sink.publishedRuns(channel, day).some((run) => run.epoch >= epoch);
    if (counted < epoch && !isReset && !isPublished) this.hidAReset = true;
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
