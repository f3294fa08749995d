import type { ChannelStatus, Handover } from '@tickbridge/feed';

/** What a live sink needs of the pipeline that feeds it, to take over from another replica. */
export interface Replica {
  /** False while it is starting. It then claims only a group that has never had a leader. */
  canLead(): boolean;
  channels(): readonly Pick<ChannelStatus, 'id' | 'state'>[];
  /** Resolves once every trade report that is in Kafka now has been passed to the sink's `published`. Never rejects. */
  catchUp(): Promise<void>;
  /** Writes the open batch. */
  flush(): void;
  /** Restates every book, and writes that before it returns. */
  takeOver(handover: Handover): void;
}

/** For a source that knows of no channels, and can always lead. */
export function plainReplica(takeOver: () => void): Replica {
  return {
    canLead: () => true,
    channels: () => [],
    catchUp: () => Promise.resolve(),
    flush: () => undefined,
    takeOver,
  };
}
