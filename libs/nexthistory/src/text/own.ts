/** A copy of a text that is to be kept. A slice would hold on to the whole chunk that it was cut from. */
export function own(text: string): string {
  return Buffer.from(text).toString();
}
