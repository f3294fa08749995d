import type { Envelope, StatusBody } from '@tickbridge/events';
import type { ChannelProgress } from '@tickbridge/feed';
import type { ChannelBooks } from './channel-books';
import type { Instrument } from './instrument';
import { NEVER, secondOf, Stamp } from './stamp';

/** A status as it was published. All the series of a contract share the contract's. */
export class Status extends Stamp {
  readonly tradingDay: number;
  readonly epoch: number;
  readonly heardSecond: number;
  private readonly packet: number;
  /** How many losses its channel had had when it was heard. */
  private readonly losses: number;

  constructor(
    readonly channel: ChannelBooks,
    envelope: Envelope,
    readonly emm: number,
    readonly body: StatusBody,
  ) {
    super();
    this.stamp(envelope);
    this.tradingDay = envelope.tradingDay;
    this.epoch = envelope.epoch;
    this.packet = envelope.packet;
    this.losses = channel.losses;
    this.heardSecond = secondOf(channel.nowMillis);
  }

  get isOfToday(): boolean {
    return this.tradingDay === this.channel.tradingDay;
  }

  /** Whether nothing has been lost since it was heard, or a snapshot has since left it standing. */
  get trusted(): boolean {
    return Math.max(this.losses, this.channel.lossesMended) === this.channel.losses;
  }

  isWithin(progress: ChannelProgress | undefined): boolean {
    return progress?.tradingDay === this.tradingDay && progress.epoch === this.epoch && progress.packet >= this.packet;
  }

  is(channel: ChannelBooks, envelope: Envelope, emm: number, body: StatusBody): boolean {
    if (body !== this.body || emm !== this.emm || channel !== this.channel || channel.losses !== this.losses)
      return false;
    return (
      envelope.tradingDay === this.tradingDay &&
      envelope.epoch === this.epoch &&
      envelope.marketSequence.equals(this.marketSequence) &&
      envelope.eventTime.equals(this.eventTime)
    );
  }
}

/** One instrument's status in one EMM. A market has a million of these. */
export class KeptStatus {
  next: KeptStatus | null = null;
  restatedSecond = NEVER;

  constructor(
    readonly instrument: Instrument,
    readonly said: Status,
  ) {}
}
