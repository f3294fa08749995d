import type { TradeReportBody } from '@tickbridge/events';
import { parseDecimal } from '../decimals';
import { longOrNull } from '../publish-exact';

type Terms = Pick<TradeReportBody, 'price' | 'priceText' | 'quantity' | 'quantityText' | 'notional'>;

/**
 * A hash of what was traded, the same before and after standing data gives the decimals. It tells a repeat from a
 * correction under the same key. Thirty bits, which V8 stores without boxing.
 */
export function fingerprint({ price, priceText, quantity, quantityText, notional }: Terms): number {
  // A report that is read back has lost a quantity that no long holds, and must still hash the same.
  const held = typeof quantity === 'bigint' ? longOrNull(quantity) : null;
  const text = `${plain(priceText) ?? price ?? ''} ${plain(quantityText) ?? held ?? ''} ${notional ?? ''}`;
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash >>> 2;
}

function plain(text: string | null = null): string | null {
  const decimal = parseDecimal(text);
  return decimal === null ? text : `${decimal.value}/${decimal.decimals}`;
}
