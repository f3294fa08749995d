import { EventKey } from '@tickbridge/events';
import type { Listing } from './listing';
import { KeptStatus, type Status } from './status';
import type { Scale, Subject } from './subject';

/** Most instruments have no listing, so they share this. */
const NONE: readonly never[] = [];

/** What all channels share of one instrument. */
export class Instrument extends EventKey implements Subject {
  priceDecimals: Scale['priceDecimals'] = null;
  quantityDecimals: Scale['quantityDecimals'] = null;
  priceNotation: Scale['priceNotation'] = null;
  /** One for each channel and EMM on which it has been heard. */
  listings: readonly Listing[] = NONE;
  /** The latest status in each EMM, in a chain. */
  statuses: KeptStatus | null = null;
  /** The last trading day with an event of it other than a status, which its contract may have given it. */
  usedDay = -1;
  /** Whether its standing data is known. */
  isDefined = false;
  isKept = true;

  statusIn(emm: number): KeptStatus | null {
    let status = this.statuses;
    while (status !== null && status.said.emm !== emm) status = status.next;
    return status;
  }

  /** In the place of the EMM's last. */
  keepStatus(said: Status): KeptStatus {
    const status = new KeptStatus(this, said);
    this.relink((each) => each.said.emm === said.emm, status);
    return status;
  }

  /** Says whether any status is left. */
  dropOutdatedStatuses(): boolean {
    while (this.relink((each) => !each.said.isOfToday, null));
    return this.statuses !== null;
  }

  /** Replaces or removes the first status that is chosen. With none, it appends, and returns false. */
  private relink(isChosen: (status: KeptStatus) => boolean, replacement: KeptStatus | null): boolean {
    let [before, status] = [null as KeptStatus | null, this.statuses];
    while (status !== null && !isChosen(status)) [before, status] = [status, status.next];
    const rest = status?.next ?? null;
    if (replacement !== null) replacement.next = rest;
    if (before === null) this.statuses = replacement ?? rest;
    else before.next = replacement ?? rest;
    return status !== null;
  }

  /** Reads what an event needs of it, as `LevelPage.prefetch` does. */
  prefetch(): number {
    return this.size | (this.quantityDecimals ?? 0);
  }
}
