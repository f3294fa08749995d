import {
  AvroReader,
  type BatchCursor,
  decodeEvent,
  Envelope,
  type EventBatch,
  type PacketRange,
  WRITERS,
} from '@tickbridge/events';
import { filterEvents } from '@tickbridge/outbox';

/** Past this many, they go to the queue as they come. */
export const PENDING_LOSSES = 10_000;

/** `last` is the last packet lost, or 0 for a restart. */
type Loss = Omit<PacketRange, 'first'> & { readonly frame: Buffer };

/**
 * A standby forgets a batch once the leader has published its packets, or a later batch's, of whichever channel. That
 * says nothing of a GAP or RESTART in it, unless a packet from after the loss is among them. So each waits here for one.
 */
export class PendingLosses {
  private losses: Loss[] = [];
  private readonly reader = new AvroReader();
  private readonly envelope = new Envelope();

  /** The batch without the losses that none of its packets follows, and with the earlier ones that one does. */
  exchange(batch: EventBatch): EventBatch {
    const isFollowed = (loss: Loss): boolean => batch.packets.some((range) => follows(range, loss));
    const due = this.losses.filter(isFollowed);
    if (due.length > 0) this.losses = this.losses.filter((loss) => !isFollowed(loss));
    const rest = filterEvents(batch, (event) => {
      const loss = this.lossOf(event);
      if (loss === null || isFollowed(loss) || this.losses.length >= PENDING_LOSSES) return true;
      this.losses.push(loss);
      return false;
    });
    return ahead(due, rest);
  }

  /** Gives up all that wait, for a takeover. */
  empty(): EventBatch[] {
    return this.losses.splice(0).map(({ frame }) => ({ bytes: frame, count: 1, packets: [] }));
  }

  private lossOf(event: BatchCursor): Loss | null {
    if (event.topic !== WRITERS.feed.number) return null;
    const { channel, tradingDay, epoch } = this.envelope.readAfterKey(this.reader.reset(event.bytes, event.keyEnd));
    const action = this.reader.string();
    if (action !== 'GAP' && action !== 'RESTART') return null;
    const last = Number(decodeEvent('feed', event.value()).lastPacket ?? 0);
    // Not from Node's shared pool, where a few kept bytes would hold on to a whole slab.
    const frame = Buffer.allocUnsafeSlow(event.valueEnd - event.frameStart);
    event.bytes.copy(frame, 0, event.frameStart, event.valueEnd);
    return { channel, tradingDay, epoch, last, frame };
  }
}

function follows(range: PacketRange, loss: Loss): boolean {
  if (range.channel !== loss.channel) return false;
  return (range.tradingDay - loss.tradingDay || range.epoch - loss.epoch || range.last - loss.last) > 0;
}

function ahead(losses: readonly Loss[], batch: EventBatch): EventBatch {
  if (losses.length === 0) return batch;
  const bytes = Buffer.concat([...losses.map(({ frame }) => frame), batch.bytes]);
  return { ...batch, bytes, topics: undefined, count: losses.length + batch.count };
}
