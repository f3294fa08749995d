/** Longer than a burst. A flood on one line must not hold up every channel's decoding. */
export const MOST_PRESSED_MILLIS = 1000;

/** Says when the receive thread falls behind its sockets, and when a turn of its event loop has found none crowded. */
export class Pressure {
  /** Null unless every turn since then has been crowded. */
  private since: number | null = null;
  private isPressed = false;
  private wasCrowded = false;

  constructor(
    private readonly onChange: (pressed: boolean) => void,
    private readonly now = (): number => performance.now(),
  ) {}

  crowded(): void {
    this.wasCrowded = true;
    if (this.since !== null) return;
    this.since = this.now();
    this.onChange((this.isPressed = true));
    setImmediate(this.endTurn);
  }

  private readonly endTurn = (): void => {
    if (this.wasCrowded) setImmediate(this.endTurn);
    else this.since = null;
    this.wasCrowded = false;
    if (this.isPressed && (this.since === null || this.now() - this.since >= MOST_PRESSED_MILLIS))
      this.onChange((this.isPressed = false));
  };
}
