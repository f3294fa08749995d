import { AvroReader } from './avro-reader';

/**
 * A topic's own fields, read in place. One object serves for event after event, and copies nothing: text is made when
 * it is asked for, and a list is walked with `next`.
 */
export abstract class View {
  protected readonly reader = new AvroReader();

  /** `start` is where the envelope ends: a cursor's `bodyStart`, or what `Envelope.read` returns. */
  read(bytes: Buffer, start: number): this {
    this.readFields(this.reader.reset(bytes, start));
    return this;
  }

  protected abstract readFields(reader: AvroReader): void;
}

/** Shows each item of a list in turn. */
export abstract class ListView extends View {
  /** Our writers, like avsc, put all items in one block. */
  length = 0;
  private left = 0;

  /** Moves to the next item, if there is one. */
  next(): boolean {
    if (this.left === 0) return false;
    this.left--;
    this.readFields(this.reader);
    return true;
  }

  /** Stands before the first item of the list that the reader is at. */
  open({ bytes, position }: AvroReader): void {
    this.left = this.length = this.reader.reset(bytes, position).count();
  }

  /** The same, and moves the reader past the list. */
  openAndSkip(reader: AvroReader): void {
    this.open(reader);
    while (this.next());
    if (this.length > 0) this.reader.count();
    const end = this.reader.position;
    this.open(reader);
    reader.position = end;
  }
}
