import {
  type BatchCursor,
  batchOfEvent,
  decodeEvent,
  type EventBatch,
  filterEvents,
  joinBatches,
  type PacketRange,
} from '@tickbridge/events';

/** Past this many, they go to the queue as they come. */
export const PENDING_LOSSES = 10_000;

/** `last` is the last packet lost, or 0 for a restart. */
type Loss = Omit<PacketRange, 'first'> & { readonly batch: EventBatch };

/**
 * A standby forgets a batch once the leader has published its packets, or a later batch's, of whichever channel. That
 * says nothing of a GAP or RESTART in it, unless a packet from after the loss is among them. So each waits here for one.
 */
export class PendingLosses {
  private losses: Loss[] = [];

  /** The batch without the losses that none of its packets follows, and with the earlier ones that one does. */
  exchange(batch: EventBatch): EventBatch {
    const isFollowed = (loss: Loss): boolean => batch.packets.some((range) => follows(range, loss));
    const due = this.losses.filter(isFollowed);
    if (due.length > 0) this.losses = this.losses.filter((loss) => !isFollowed(loss));
    const rest = filterEvents(batch, (event) => {
      const loss = lossOf(event);
      if (loss === null || isFollowed(loss) || this.losses.length >= PENDING_LOSSES) return true;
      this.losses.push(loss);
      return false;
    });
    return due.length === 0 ? rest : joinBatches([...due.map((loss) => loss.batch), rest]);
  }

  /** Gives up all that wait, for a takeover. */
  empty(): EventBatch[] {
    return this.losses.splice(0).map(({ batch }) => batch);
  }
}

function lossOf(event: BatchCursor): Loss | null {
  const { note } = event;
  if (note?.kind !== 'channel' || (note.action !== 'GAP' && note.action !== 'RESTART')) return null;
  const { channel, tradingDay, epoch } = event;
  const last = Number(decodeEvent('feed', event.value()).lastPacket ?? 0);
  return { channel, tradingDay, epoch, last, batch: batchOfEvent(event) };
}

function follows(range: PacketRange, loss: Loss): boolean {
  if (range.channel !== loss.channel) return false;
  return (range.tradingDay - loss.tradingDay || range.epoch - loss.epoch || range.last - loss.last) > 0;
}
