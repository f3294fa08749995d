/**
 * `<prefix>:instruments` is a sorted set whose scores are all 0, so it is in the order of its members' text. A member is
 * these terms, the strike, the option type and the id, with a space between them. So an option chain is one range.
 */
export const LISTED_TERMS = ['kind', 'mic', 'contract', 'underlying', 'expiry'] as const;

export interface Listed {
  instrumentId: string;
  kind: string | null;
  mic: string | null;
  contractId: string | null;
  underlyingId: string | null;
  underlyingIsin: string | null;
  /** YYYY-MM-DD, or YYYY-MM. */
  expiry: string | null;
  strike: bigint | string | null;
  strikeDecimals: number | null;
  optionType: string | null;
}

const double = Buffer.alloc(8);

/** Every character of it sorts after the space. */
export function listedTerm(text: string | null): string {
  return encodeURIComponent(text ?? '');
}

export function listedMember(one: Listed): string {
  const terms = [one.kind, one.mic, one.contractId, one.underlyingIsin ?? one.underlyingId, one.expiry];
  return `${terms.map(listedTerm).join(' ')} ${sortableStrike(one)} ${listedTerm(one.optionType)} ${one.instrumentId}`;
}

export function parseListed(member: string): { terms: string[]; instrumentId: string } {
  const parts = member.split(' ');
  return { terms: parts.slice(0, LISTED_TERMS.length), instrumentId: parts.slice(LISTED_TERMS.length + 2).join(' ') };
}

/** The bits of a double sort as its value does, once those of a negative one are turned over. */
function sortableStrike({ strike, strikeDecimals }: Listed): string {
  if (strike === null) return '';
  const value = Number(strike) / 10 ** (strikeDecimals ?? 0);
  double.writeDoubleBE(value);
  if (value < 0) for (let at = 0; at < double.length; at++) double[at] ^= 0xff;
  else double[0] |= 0x80;
  return double.toString('hex');
}
