const LEAST_BYTES = 4;
const MOST_BYTES = 20;

/**
 * A few encoded bytes, kept as five words in the object itself so that they are quick to write again and to compare.
 * Where there are fewer than twenty, the later words overlap, so nothing past their end is ever touched.
 */
export class ShortBytes {
  /** 0 if it holds nothing. */
  size = 0;
  private first = 0;
  private second = 0;
  private third = 0;
  private fourth = 0;
  private last = 0;

  /** Holds nothing afterwards if the bytes are too few or too many. */
  take(view: DataView, start: number, end: number): void {
    const size = end - start;
    this.size = size >= LEAST_BYTES && size <= MOST_BYTES ? size : 0;
    if (this.size === 0) return;
    const last = end - 4;
    this.first = view.getInt32(start, true);
    this.second = view.getInt32(Math.min(start + 4, last), true);
    this.third = view.getInt32(Math.min(start + 8, last), true);
    this.fourth = view.getInt32(Math.min(start + 12, last), true);
    this.last = view.getInt32(last, true);
  }

  /** It must hold something. Returns where it ends. */
  put(view: DataView, start: number): number {
    const last = start + this.size - 4;
    view.setInt32(start, this.first, true);
    view.setInt32(Math.min(start + 4, last), this.second, true);
    view.setInt32(Math.min(start + 8, last), this.third, true);
    view.setInt32(Math.min(start + 12, last), this.fourth, true);
    view.setInt32(last, this.last, true);
    return last + 4;
  }

  /** It must hold something. */
  protected matches(view: DataView, start: number, end: number): boolean {
    const last = end - 4;
    return (
      end - start === this.size &&
      view.getInt32(last, true) === this.last &&
      view.getInt32(start, true) === this.first &&
      view.getInt32(Math.min(start + 4, last), true) === this.second &&
      view.getInt32(Math.min(start + 8, last), true) === this.third &&
      view.getInt32(Math.min(start + 12, last), true) === this.fourth
    );
  }
}
