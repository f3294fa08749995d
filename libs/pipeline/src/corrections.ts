import type { MdgFeed } from '@tickbridge/optiq-mdg';
import { CancellationReview, type UtpFeed } from '@tickbridge/utp-md';

type Mdg = MdgFeed['corrections'];
type Review = ReturnType<Mdg['review']> | CancellationReview;

/** Every protocol's corrections of trades that are published already, as one. */
export class Corrections {
  readonly overhear: Mdg['overhear'];
  readonly wantsReport: Mdg['wantsReport'];

  constructor(
    private readonly mdg: Mdg,
    private readonly utp: UtpFeed['cancellations'],
  ) {
    this.overhear = mdg.overhear.bind(mdg);
    this.wantsReport = mdg.wantsReport.bind(mdg);
  }

  set readsBack(readsBack: boolean) {
    this.mdg.readsBack = this.utp.readsBack = readsBack;
  }

  get isDue(): boolean {
    return this.mdg.isDue || this.utp.isDue;
  }

  /** Call only while `isDue`. */
  review(): Review {
    return (this.mdg.isDue ? this.mdg : this.utp).review();
  }

  settle(review: Review): void {
    if (review instanceof CancellationReview) this.utp.settle(review);
    else this.mdg.settle(review);
  }
}
