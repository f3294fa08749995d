/** A seeded generator (sfc32). Each layer takes a named stream, so that a fault never changes what the market does. */
export class Random {
  private a: number;
  private b = 0x811c9dc5;
  private c = 0x9e3779b9;
  private counter = 1;

  constructor(seed: number, stream: string) {
    this.a = seed | 0;
    for (const letter of stream) this.b = Math.imul(this.b ^ letter.charCodeAt(0), 0x01000193);
    // Neighbouring seeds start alike until the state has mixed.
    for (let round = 0; round < 16; round++) this.fraction();
  }

  /** From 0, up to but excluding 1. */
  fraction(): number {
    const sum = (this.a + this.b + this.counter) | 0;
    this.counter = (this.counter + 1) | 0;
    this.a = this.b ^ (this.b >>> 9);
    this.b = (this.c + (this.c << 3)) | 0;
    this.c = (((this.c << 21) | (this.c >>> 11)) + sum) | 0;
    return (sum >>> 0) / 2 ** 32;
  }

  /** A whole number, both ends included. */
  between(low: number, high: number): number {
    return low + Math.floor(this.fraction() * (high - low + 1));
  }

  chance(probability: number): boolean {
    return probability > 0 && this.fraction() < probability;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.between(0, items.length - 1)];
  }

  /** The wait until the next of events that come independently, `mean` apart on average. */
  wait(mean: number): number {
    return -Math.log(1 - this.fraction()) * mean;
  }
}
