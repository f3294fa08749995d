/** Why a cell or a row cannot be read. Not an Error: a file may hold millions, and a stack trace is slow. */
export class ValueFault {
  /** `column` is a name in the descriptor; null until the row adds it, or if the whole row is at fault. */
  constructor(
    readonly reason: string,
    readonly column: string | null = null,
  ) {}
}

export function quoted(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}

/** `expected` is what the text should have been, such as "a whole number". */
export function notA(expected: string, text: string): ValueFault {
  const rounded = /^-?\d([.,]\d+)?e[-+]\d+$/i.test(text)
    ? ': a spreadsheet may have rounded it, so use the original file'
    : '';
  return new ValueFault(`${quoted(text)} is not ${expected}${rounded}`);
}
