/** V8 copies a shorter slice or sum of strings anyway. */
const SHARED_CHARACTERS = 13;

/** A copy of a text that is to be kept. A slice would hold on to the whole chunk that it was cut from. */
export function own(text: string): string {
  return text.length < SHARED_CHARACTERS ? text : Buffer.from(text).toString();
}
