/** Says when the receive thread falls behind its sockets, and when a turn of its event loop has found none crowded. */
export class Pressure {
  private isPressed = false;
  private wasCrowded = false;

  constructor(private readonly onChange: (pressed: boolean) => void) {}

  crowded(): void {
    this.wasCrowded = true;
    if (this.isPressed) return;
    this.onChange((this.isPressed = true));
    setImmediate(this.endTurn);
  }

  private readonly endTurn = (): void => {
    if (this.wasCrowded) setImmediate(this.endTurn);
    else this.onChange((this.isPressed = false));
    this.wasCrowded = false;
  };
}
