import type { Request } from './requests';
import { categoryOf, type SomeTerms } from './terms';

export interface StrayEntry {
  type: 'stray';
  order: SomeTerms;
  /** A mass cancel has emptied its book today. */
  isSwept?: boolean;
}

const keyOf = ({ symbolIndex, emm = 1 }: SomeTerms, category: unknown): string => `${symbolIndex}/${emm}/${category}`;

/**
 * The books that may hold an order of the session's that it cannot list, such as one of yesterday whose validity it never
 * learnt. The exchange lists no orders, so only a mass cancel settles it. There is one entry for a book and category.
 */
export class Strays {
  private readonly found = new Map<string, StrayEntry>();

  add(terms: SomeTerms, isSwept?: boolean): void {
    const { symbolIndex, emm, dark, fields: { executionInstruction, darkExecutionInstruction } = {} } = terms;
    const order = { symbolIndex, emm, dark, fields: { executionInstruction, darkExecutionInstruction } };
    this.found.set(keyOf(order, categoryOf(order)), { type: 'stray', order, isSwept });
  }

  books(): SomeTerms[] {
    return this.entries().flatMap(({ order, isSwept }) => (isSwept ? [] : [order]));
  }

  /** Takes a mass cancel that is done. */
  sweep(request: Request): void {
    if (request.kind !== 'massCancel') return;
    const { orderCategory, ...filters } = request.fields ?? {};
    const entry = this.found.get(keyOf(request as SomeTerms, orderCategory));
    if (entry !== undefined && request.side === undefined && Object.keys(filters).length === 0) entry.isSwept = true;
  }

  /** A failover may have voided the day's mass cancels. */
  doubt(): void {
    for (const entry of this.found.values()) entry.isSwept = false;
  }

  passNight(): void {
    for (const [key, { isSwept }] of this.found) if (isSwept) this.found.delete(key);
  }

  entries(): StrayEntry[] {
    return [...this.found.values()].map((entry) => ({ ...entry }));
  }
}
