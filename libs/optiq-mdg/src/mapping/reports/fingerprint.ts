import { parseDecimal, type TradeReportBody } from '@tickbridge/events';
import { longOrNull } from '../publish-exact';

type Terms = Pick<TradeReportBody, 'price' | 'priceText' | 'quantity' | 'quantityText' | 'notional'>;

/**
 * A hash of what was traded, the same before and after standing data gives the decimals. It tells a repeat from a
 * correction under the same key. Thirty bits, which V8 stores without boxing.
 */
export function fingerprint({ price, priceText, quantity, quantityText, notional }: Terms): number {
  // A report that is read back has lost a quantity that no long holds, and must still hash the same.
  const held = typeof quantity === 'bigint' ? longOrNull(quantity) : null;
  let hash = withAmount(0x811c9dc5 | 0, priceText ?? null, price);
  hash = withAmount(withText(hash, ' '), quantityText ?? null, held);
  return withAmount(withText(hash, ' '), null, notional) >>> 2;
}

/** A corrected report's id holds the hash, so the text that is hashed must stay as it is. */
function withAmount(hash: number, text: string | null, otherwise: Terms['price']): number {
  if (text === null) return otherwise == null ? hash : withText(hash, `${otherwise}`);
  const decimal = parseDecimal(text);
  if (decimal === null) return withText(hash, text);
  return withWhole(withText(withWhole(hash, decimal.value), '/'), decimal.decimals);
}

/** As its digits would, which V8 is slow to make. */
function withWhole(hash: number, value: bigint | number): number {
  const whole = Number(value);
  if (whole < 0 || whole > 0x7fff_ffff) return withText(hash, `${value}`);
  const tens = (whole / 10) | 0;
  return mix(tens > 0 ? withWhole(hash, tens) : hash, 0x30 + whole - 10 * tens);
}

function withText(start: number, text: string): number {
  let hash = start;
  for (let at = 0; at < text.length; at++) hash = mix(hash, text.charCodeAt(at));
  return hash;
}

/** A step of FNV-1a. */
function mix(hash: number, code: number): number {
  return Math.imul(hash ^ code, 0x01000193);
}
