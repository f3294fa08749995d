import { LevelBook } from './level-book';

export interface Scale {
  readonly priceDecimals: number | null;
  readonly quantityDecimals: number | null;
}

/** A book as a consumer's depth events leave it. Redis, the books' file and the client all fold them by this rule. */
export class DepthBook extends LevelBook implements Scale {
  /** Whether the events alone say that the levels are right. */
  trusted = false;
  priceDecimals: number | null = null;
  quantityDecimals: number | null = null;

  /** Takes all of an event but its levels. If it returns true, `set` each of them. */
  begin(action: 'IMAGE' | 'UPDATE' | 'STALE', scale: Scale): boolean {
    if (action !== 'UPDATE') this.trusted = action === 'IMAGE';
    if (action === 'IMAGE') this.clear();
    // An untrusted book keeps its last levels, and so the scale that they are in.
    if (this.trusted || this.size === 0) {
      this.priceDecimals = scale.priceDecimals;
      this.quantityDecimals = scale.quantityDecimals;
    }
    return this.trusted;
  }
}
