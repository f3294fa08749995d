import type { Subject } from '@tickbridge/market';
import type { MessageContext } from './message-context';

/** The central order book, which also stands for a message that names no mechanism. */
export const MAIN_EMM = 1;

const PREFIX = 'optiq:';
const ZERO = 0x30;

export function idOf(symbolIndex: number | null): string | null {
  return symbolIndex === null ? null : `${PREFIX}${symbolIndex}`;
}

export function symbolIndexOf(id: string | null, prefix = PREFIX): number | null {
  if (id === null || !id.startsWith(prefix) || id.length === prefix.length) return null;
  let symbolIndex = 0;
  for (let at = prefix.length; at < id.length; at++) {
    const digit = id.charCodeAt(at) - ZERO;
    if (digit < 0 || digit > 9) return null;
    symbolIndex = 10 * symbolIndex + digit;
  }
  return symbolIndex < 2 ** 32 ? symbolIndex : null;
}

export function subjectOf(symbolIndex: number | null, context: MessageContext): Subject {
  return symbolIndex === null ? context.channelSubject : context.instrument(symbolIndex);
}

export function unscaled(id: string): Subject {
  return { id, priceDecimals: null, quantityDecimals: null, priceNotation: null };
}

export function withDecimals(subject: Subject, priceDecimals: number | null, quantityDecimals: number | null): Subject {
  return priceDecimals === subject.priceDecimals && quantityDecimals === subject.quantityDecimals
    ? subject
    : { id: subject.id, priceDecimals, quantityDecimals, priceNotation: subject.priceNotation };
}

export interface MifidInstrument {
  mifidInstrumentIdType: string | null;
  mifidInstrumentID: string | null;
}

/** The publication service has no symbol index: it names an instrument by an ISIN, or by a code of some other type. */
export function apaSubject(fields: MifidInstrument, context: MessageContext): Subject {
  const { mifidInstrumentIdType: type, mifidInstrumentID: id } = fields;
  if (id === null) return context.channelSubject;
  return unscaled(type === null || type === 'ISIN' ? `apa:${id}` : `apa:${type}:${id}`);
}

export function isinOf({ mifidInstrumentIdType: type, mifidInstrumentID: id }: MifidInstrument): string | null {
  return type === 'ISIN' ? id : null;
}
