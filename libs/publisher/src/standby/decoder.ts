import type { ChannelStatus, Handover } from '@tickbridge/feed';

/** What a live sink needs of the decoder that feeds it, which may answer late, from another thread. */
export interface Decoder {
  /** False while it is starting. It then claims only a group that has never had a leader. */
  canLead(): boolean;
  channels(): readonly Pick<ChannelStatus, 'id' | 'state'>[];
  /** The leader of a `busy` decoder does not say that it has published all. That of a `hung` one says nothing. */
  condition?(): 'responsive' | 'busy' | 'hung';
  /** Resolves once every trade report that is in Kafka now has been passed to the sink's `published`. Never rejects. */
  catchUp(): Promise<void>;
  /** Calls `begin`, now or later, and in that same turn writes every book afresh. All that it writes before is inherited. */
  takeOver(handover: Handover, begin: () => void): void;
}

/** For a source that knows of no channels, and can always lead. */
export function plainDecoder(restate: () => void): Decoder {
  return {
    canLead: () => true,
    channels: () => [],
    catchUp: () => Promise.resolve(),
    takeOver(_, begin) {
      begin();
      restate();
    },
  };
}
