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
  /** Only where there is no `lastDay`. */
  readonly expiryMonth: string | null;
  /** When it was last listed. */
  readonly day: number;
  /** `log`: read back from the instruments topic. */
  readonly from: 'feed' | 'file' | 'log';
}

/** Recent terms are kept by this many bits of their hash. */
const SLOT_BITS = 16;

/** Gives instruments with equal terms one object, nearly always. */
export class SharedTerms {
  private readonly recent = new Array<Terms | undefined>(1 << SLOT_BITS).fill(undefined);

  of(
    said: Definition | InstrumentView,
    { priceDecimals, quantityDecimals }: Pick<Scale, 'priceDecimals' | 'quantityDecimals'>,
    day: number,
    from: Terms['from'],
  ): Terms {
    const { amountDecimals = null, ratioDecimals = null, priceNotation = null, kind } = said;
    const markets: Terms['markets'][number][] = [];
    const add = (market: { emm?: number | null; priceNotation?: Notation }): void =>
      void markets.push({ emm: market.emm ?? null, priceNotation: market.priceNotation ?? null });
    if (Array.isArray(said.markets)) said.markets.forEach(add);
    else while (said.markets.next()) add(said.markets);
    const role = kind === 'CONTRACT' ? 'contract' : kind === 'UNDERLYING' ? 'underlying' : 'other';
    const segment = said.segmentCode ?? 0;
    const lastDay = said.lastTradingDay ?? said.expiry ?? null;
    const expiryMonth = lastDay === null ? (said.expiryMonth ?? null) : null;
    const hash = (((lastDay ?? 0) * 31 + (priceDecimals ?? -1)) * 31 + segment) * 31 + markets.length;
    const slot = Math.imul(hash + Number(expiryMonth?.slice(5) ?? 0), 0x9e37_79b1) >>> (32 - SLOT_BITS);
    const held = this.recent[slot];
    if (
      held !== undefined &&
      held.priceDecimals === priceDecimals &&
      held.quantityDecimals === quantityDecimals &&
      held.amountDecimals === amountDecimals &&
      held.ratioDecimals === ratioDecimals &&
      held.priceNotation === priceNotation &&
      held.role === role &&
      held.segment === segment &&
      held.lastDay === lastDay &&
      held.expiryMonth === expiryMonth &&
      held.day === day &&
      held.from === from &&
      held.markets.length === markets.length &&
      held.markets.every(
        ({ emm, priceNotation }, at) => emm === markets[at].emm && priceNotation === markets[at].priceNotation,
      )
    )
      return held;
    return (this.recent[slot] = {
      priceDecimals,
      quantityDecimals,
      amountDecimals,
      ratioDecimals,
      priceNotation,
      markets: markets.slice(),
      role,
      segment,
      block: said.segment === 'BLOCK',
      lastDay,
      expiryMonth,
      day,
      from,
    });
  }
}

/** What the exchange lists today exists today, whatever its dates say. */
export function isCurrent({ day, lastDay, expiryMonth }: Terms, today: number): boolean {
  if (day >= today) return true;
  if (lastDay !== null) return lastDay >= today;
  return expiryMonth === null || expiryMonth >= formatDay(today).slice(0, 7);
}
