/** The bytes of a file that have been read and not yet consumed, in one piece, in a buffer that is reused. */
export class ByteWindow {
  bytes = Buffer.alloc(0);
  view = new DataView(this.bytes.buffer, this.bytes.byteOffset, 0);
  start = 0;
  end = 0;
  private appended = 0;

  get length(): number {
    return this.end - this.start;
  }

  /** The place of `start` in the file, after unpacking. */
  get offset(): number {
    return this.appended - this.length;
  }

  append(chunk: Buffer): void {
    if (this.end + chunk.length > this.bytes.length) this.makeRoom(chunk.length);
    this.end += chunk.copy(this.bytes, this.end);
    this.appended += chunk.length;
  }

  private makeRoom(extra: number): void {
    const { bytes, length } = this;
    if (length + extra > bytes.length) {
      this.bytes = Buffer.allocUnsafeSlow(2 * (length + extra));
      this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
    }
    bytes.copy(this.bytes, 0, this.start, this.end);
    this.start = 0;
    this.end = length;
  }
}
