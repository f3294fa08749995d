import { formatDay, type InstrumentView } from '@tickbridge/events';
import type { Scale } from '@tickbridge/market';
import type { Definition } from './definition';

type Notation = Scale['priceNotation'];

/** What decoding needs of an instrument's standing data. Thousands of instruments have the same. */
export interface Terms extends Readonly<Scale> {
  readonly amountDecimals: number | null;
  readonly ratioDecimals: number | null;
  readonly markets: readonly { emm: number | null; priceNotation: Notation }[];
  readonly role: 'contract' | 'underlying' | 'other';
  readonly segment: number;
  /** Whether it trades only in blocks. */
  readonly block: boolean;
  /** Its last trading day, or else its expiry. */
  readonly lastDay: number | null;
  readonly expiryMonth: string | null;
  /** When it was last listed. */
  readonly day: number;
  /** `log`: read back from the instruments topic. */
  readonly from: 'feed' | 'file' | 'log';
}

/** Past this many different terms, it starts to share afresh. */
const MOST_SHARED = 50_000;

/** Gives instruments with equal terms one object. */
export class SharedTerms {
  private readonly shared = new Map<string, Terms>();

  of(
    said: Definition | InstrumentView,
    { priceDecimals, quantityDecimals }: Pick<Scale, 'priceDecimals' | 'quantityDecimals'>,
    day: number,
    from: Terms['from'],
  ): Terms {
    const { amountDecimals = null, ratioDecimals = null, priceNotation = null, expiryMonth = null, kind } = said;
    const markets: Terms['markets'][number][] = [];
    let marketsKey = '';
    const add = (market: { emm?: number | null; priceNotation?: Notation }): void => {
      markets.push({ emm: market.emm ?? null, priceNotation: market.priceNotation ?? null });
      marketsKey += ` ${market.emm} ${market.priceNotation}`;
    };
    if (Array.isArray(said.markets)) said.markets.forEach(add);
    else while (said.markets.next()) add(said.markets);
    const role = kind === 'CONTRACT' ? 'contract' : kind === 'UNDERLYING' ? 'underlying' : 'other';
    const [segment, block] = [said.segmentCode ?? 0, said.segment === 'BLOCK'];
    const lastDay = said.lastTradingDay ?? said.expiry ?? null;
    const scale = `${priceDecimals} ${quantityDecimals} ${amountDecimals} ${ratioDecimals} ${priceNotation}`;
    const key = `${scale} ${role} ${segment} ${block} ${lastDay} ${expiryMonth} ${day} ${from}${marketsKey}`;
    let terms = this.shared.get(key);
    if (terms === undefined) {
      if (this.shared.size >= MOST_SHARED) this.shared.clear();
      const decimals = { priceDecimals, quantityDecimals, amountDecimals, ratioDecimals };
      terms = { ...decimals, priceNotation, markets, role, segment, block, lastDay, expiryMonth, day, from };
      this.shared.set(key, terms);
    }
    return terms;
  }

  clear(): void {
    this.shared.clear();
  }
}

/** What the exchange lists today exists today, whatever its dates say. */
export function isCurrent({ day, lastDay, expiryMonth }: Terms, today: number): boolean {
  if (day >= today) return true;
  if (lastDay !== null) return lastDay >= today;
  return expiryMonth === null || expiryMonth >= formatDay(today).slice(0, 7);
}
