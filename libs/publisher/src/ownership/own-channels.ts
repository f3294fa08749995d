import { type EventBatch, filterEvents } from '@tickbridge/events';
import type { ChannelClaim } from '../ledger/checkpoint';
import { FILE_CHANNEL } from '../standby/instrument-editions';

/** The channels that a replica may yet publish: those of its config, less any that it has found to be another group's. */
export class OwnChannels {
  private readonly ids: Set<number>;

  /** With no list, every channel is its own. */
  constructor(readonly listed: readonly ChannelClaim[] | undefined) {
    this.ids = new Set(listed?.map(({ channel }) => channel));
  }

  get claims(): ChannelClaim[] {
    return this.listed?.filter(({ channel }) => this.ids.has(channel)) ?? [];
  }

  get channels(): number[] {
    return [...this.ids];
  }

  get lost(): number[] {
    return this.listed?.flatMap(({ channel }) => (this.ids.has(channel) ? [] : channel)) ?? [];
  }

  has(channel: number): boolean {
    return this.listed === undefined || channel === FILE_CHANNEL || this.ids.has(channel);
  }

  /** For good, since the channel's facts are not kept from now on. */
  drop(channels: readonly number[]): void {
    for (const channel of channels) this.ids.delete(channel);
  }

  /** `mayBeOld`: it may come from a spool that was written under another config. */
  partOf(batch: EventBatch, mayBeOld = false): EventBatch {
    if (this.listed === undefined) return batch;
    const isOwn = ({ channel }: { channel: number }): boolean => this.has(channel);
    if (!mayBeOld && this.ids.size === this.listed.length && batch.packets.every(isOwn)) return batch;
    return { ...filterEvents(batch, isOwn), packets: batch.packets.filter(isOwn) };
  }
}
