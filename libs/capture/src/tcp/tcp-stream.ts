import { type Instant, millisOf } from '@tickbridge/feed';

/** One direction's bytes. A position counts from the first byte seen. Buffers are valid only during the call. */
export interface StreamListener {
  /** The next bytes, and the time from which they could be read with no awaited hole before them. */
  onData(bytes: Buffer, time: Instant): void;
  /** The bytes that follow come after a hole that is awaited no longer. */
  onHole(missing: number): void;
  /** Bytes of such a hole, or from before the first byte, have come after all. */
  onLateData(bytes: Buffer, position: number, time: Instant): void;
  /** The stream is known to go on for `missing` more bytes, which have not come in time. They still may. */
  onOverdue(missing: number): void;
}

/** What may wait behind a hole in one direction. With more, the hole is given up. */
export const MAX_HELD_BYTES = 8 * 1024 * 1024;
export const MAX_HELD_SEGMENTS = 16_384;
/** A segment further than this from where the stream stands belongs to another connection. */
export const WINDOW_BYTES = 64 * 1024 * 1024;
/** Holes whose bytes are still recognised as late. */
const MAX_PAST_HOLES = 64;

interface Held extends Instant {
  position: number;
  bytes: Buffer;
}

/** Puts one direction's segments in order, each byte once. */
export class TcpStream {
  heldBytes = 0;
  /** The sequence number at position 0, once known. */
  origin: number | null = null;
  private next = 0;
  /** By position. */
  private held: Held[] = [];
  /** The furthest position that any header has shown to exist, and the furthest that was reported overdue. */
  private known = 0;
  private reported = 0;
  private acknowledgementsFit = false;
  private waitingSince = Infinity;
  private pastHoles: { from: number; to: number }[] = [];

  constructor(private readonly listener: StreamListener) {}

  get waiting(): boolean {
    return this.waitingSince !== Infinity;
  }

  /** With `midway`, earlier bytes exist. */
  begin(sequence: number, midway: boolean): void {
    this.origin = sequence >>> 0;
    if (midway) this.pastHoles.push({ from: -Infinity, to: 0 });
  }

  /** Null for a number outside the window. */
  positionOf(sequence: number): number | null {
    if (this.origin === null) return null;
    const ahead = (sequence - this.origin - this.next) | 0;
    return Math.abs(ahead) > WINDOW_BYTES ? null : this.next + ahead;
  }

  add(position: number, bytes: Buffer, time: Instant): void {
    const end = position + bytes.length;
    const before = this.next;
    this.known = Math.max(this.known, end);
    if (bytes.length > 0) {
      if (position > this.next)
        this.hold({ position, bytes: Buffer.from(bytes), seconds: time.seconds, nanos: time.nanos });
      else this.take(position, bytes, time);
    }
    this.rearm(before, millisOf(time));
    while (this.heldBytes > MAX_HELD_BYTES || this.held.length > MAX_HELD_SEGMENTS) this.giveUp(millisOf(time));
  }

  /** The other end has received up to here, so bytes that the capture lacks will never be sent again. */
  acknowledged(sequence: number, time: Instant): void {
    const position = this.positionOf(sequence);
    if (position === null) return;
    // Some tools write no real acknowledgements, so none is believed before one has matched the bytes seen.
    if (position >= 0 && position <= this.next) this.acknowledgementsFit = true;
    else if (this.acknowledgementsFit) this.add(position, Buffer.alloc(0), time);
  }

  /** Gives up the holes that have been awaited since `millis` or before. */
  expire(millis: number, now: number): void {
    while (this.waiting && this.waitingSince <= millis) this.giveUp(now);
  }

  private take(position: number, bytes: Buffer, time: Instant): void {
    const end = position + bytes.length;
    if (position < this.next) this.takeLate(position, bytes, time);
    if (end <= this.next) return;
    this.deliver(position, bytes, time);
    this.release(time);
  }

  private takeLate(position: number, bytes: Buffer, time: Instant): void {
    const remaining = this.pastHoles.flatMap((hole) => {
      const from = Math.max(hole.from, position);
      const to = Math.min(hole.to, position + bytes.length);
      if (from >= to) return [hole];
      this.listener.onLateData(bytes.subarray(from - position, to - position), from, time);
      return [
        { from: hole.from, to: from },
        { from: to, to: hole.to },
      ].filter((rest) => rest.from < rest.to);
    });
    this.pastHoles = remaining.slice(-MAX_PAST_HOLES);
  }

  private deliver(position: number, bytes: Buffer, time: Instant): void {
    const fresh = bytes.subarray(this.next - position);
    this.next += fresh.length;
    this.listener.onData(fresh, time);
  }

  private hold(segment: Held): void {
    const { held } = this;
    let at = held.length;
    while (at > 0 && held[at - 1].position > segment.position) at--;
    held.splice(at, 0, segment);
    this.heldBytes += segment.bytes.length;
  }

  private release(since: Instant): void {
    const { held } = this;
    let time = since;
    let count = 0;
    for (; count < held.length && held[count].position <= this.next; count++) {
      const segment = held[count];
      this.heldBytes -= segment.bytes.length;
      if (segment.position + segment.bytes.length <= this.next) continue;
      if ((segment.seconds - time.seconds || segment.nanos - time.nanos) > 0) time = segment;
      this.deliver(segment.position, segment.bytes, time);
    }
    if (count > 0) held.splice(0, count);
  }

  private giveUp(now: number): void {
    const first = this.held.at(0);
    if (first === undefined) {
      this.reported = this.known;
      this.waitingSince = Infinity;
      this.listener.onOverdue(this.known - this.next);
      return;
    }
    const from = this.next;
    if (this.pastHoles.push({ from, to: first.position }) > MAX_PAST_HOLES) this.pastHoles.shift();
    this.next = first.position;
    this.listener.onHole(first.position - from);
    this.release(first);
    // A further hole has been open since the segment behind it came, not since now.
    this.rearm(from, this.held.length > 0 ? millisOf(this.held[0]) : now);
  }

  private rearm(before: number, millis: number): void {
    // A FIN takes up one number, so one byte beyond the end proves nothing.
    const lacking = this.held.length > 0 || this.known > Math.max(this.next, this.reported) + 1;
    if (!lacking) this.waitingSince = Infinity;
    else if (!this.waiting || this.next > before) this.waitingSince = millis;
  }
}
