import { type Datagram, destinationKey, destinationText, millisOf } from '@tickbridge/feed';
import { CaptureFile } from './capture-file';
import type { ListedFile } from './capture-list';
import type { TcpSegment } from './tcp/segment';

/** How much of each file's start is looked at. A second line shows within the time by which its clock is ahead. */
const SURVEY = { millis: 60_000, datagrams: 300_000, destinations: 4096, packetsOfEach: 256 };
/** Once a channel's second line has shown, the others' follow within a heartbeat. */
const AFTER_SECOND_LINE = { millis: 3000, datagrams: 20_000 };
/** Fewer packets may only have been late. */
const LEAST_PACKETS = 3;
/** Stands for a file's TCP where a destination is asked for. */
export const TCP = -1;

/** What a feed's packet says of itself. */
export interface SendStamp {
  channel: number;
  sequence: number;
  sendMillis: number;
}

export interface Alignment {
  /** Null for other traffic. */
  stampOf(datagram: Datagram): SendStamp | null;
  /**
   * When a segment was sent, if it says. With this, lines are put on the clock of the TCP traffic and not the other
   * way round, since the two directions of a connection may be in different files.
   */
  sendMillisOf?(segment: TcpSegment): number | null;
  /** Clocks that are no further apart than this are left as they are. */
  toleranceMillis: number;
  /** Is told of each clock that is moved. */
  onOffset?(text: string): void;
}

/** By destination, in milliseconds: what to add to a file's times. */
export type Shifts = ReadonlyMap<number, number>;

/** One destination in one file. */
interface Line {
  readonly file: ListedFile;
  readonly destination: number;
  readonly name: string;
  looked: number;
  /** Capture times less send times. */
  readonly delays: number[];
  /** A line found earlier that has the same packets, and our capture times less its own. */
  twin: { line: Line; lags: number[] } | null;
}

/**
 * Finds the lines that were captured on another clock, and what puts them on the one nearest the exchange's. Two copies
 * of a packet say it best, since each line may stamp its own send time. Other lines go by their send times.
 */
export async function clockShifts(
  files: readonly ListedFile[],
  alignment: Alignment,
  signal?: AbortSignal,
): Promise<Map<ListedFile, Shifts>> {
  const survey = new Survey(alignment);
  for (const file of files) if (file.size !== null && !signal?.aborted) await survey.read(file);
  const { toleranceMillis: tolerance } = alignment;
  const delays = delaysOf(survey.lines, tolerance);
  const clocks: { delay: number; lines: Line[] }[] = [];
  for (const [line, delay] of [...delays].sort(([, a], [, b]) => Math.abs(a) - Math.abs(b))) {
    const clock = clocks.find((known) => Math.abs(known.delay - delay) <= tolerance);
    if (clock === undefined) clocks.push({ delay, lines: [line] });
    else clock.lines.push(line);
  }

  const shifts = new Map<ListedFile, Map<number, number>>();
  const reference = clocks.find(({ lines }) => lines.some(({ destination }) => destination === TCP)) ?? clocks[0];
  // A line that is on time in its other files was only held up, and moving this one would tangle it with them.
  const onTime = new Set(reference?.lines.map(({ destination }) => destination));
  const twinned = new Set(survey.lines.flatMap((line) => (line.twin === null ? [] : [line, line.twin.line])));
  for (const clock of clocks) {
    const shift = Math.round(reference.delay - clock.delay);
    const lines = clock.lines.filter((line) => shift === 0 || twinned.has(line) || !onTime.has(line.destination));
    for (const { file, destination } of lines)
      shifts.set(file, (shifts.get(file) ?? new Map<number, number>()).set(destination, shift));
    if (shift === 0 || lines.length === 0) continue;
    const which = lines[0].name + (lines.length > 1 ? `, with ${lines.length - 1} more,` : '');
    const offset = `${(Math.abs(shift) / 1000).toFixed(3)} s ${shift < 0 ? 'later' : 'earlier'}`;
    alignment.onOffset?.(`${which} was captured ${offset} than ${reference.lines[0].name}, and is put on its clock`);
  }
  return shifts;
}

/** How long after sending each line's packets were captured, for the lines that have one such time. */
function delaysOf(lines: readonly Line[], tolerance: number): Map<Line, number> {
  const delays = new Map<Line, number>();
  for (const line of lines) {
    const { twin } = line;
    const byTwin = twin === null ? NaN : (delays.get(twin.line) ?? NaN) + steady(twin.lags, tolerance);
    const delay = Number.isNaN(byTwin) && line.delays.length >= LEAST_PACKETS ? steady(line.delays, tolerance) : byTwin;
    if (!Number.isNaN(delay)) delays.set(line, delay);
  }
  return delays;
}

/** The median, or NaN if the middle half is spread too widely to be one clock's offset. */
function steady(values: number[], tolerance: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  const quarter = sorted.length >> 2;
  return sorted[sorted.length - 1 - quarter] - sorted[quarter] <= tolerance ? sorted[sorted.length >> 1] : NaN;
}

class Survey {
  /** In the order found. */
  readonly lines: Line[] = [];
  private readonly copies = new Map<string, { line: Line; millis: number; sendMillis: number }>();

  constructor(private readonly alignment: Alignment) {}

  async read(listed: ListedFile): Promise<void> {
    const { alignment } = this;
    const file = new CaptureFile(listed.path, { anyOrder: true, wantsTcp: () => 'sendMillisOf' in alignment });
    const { datagram, segment } = file.extractor;
    const name = `the TCP traffic in ${listed.path}`;
    const tcp: Line = { file: listed, destination: TCP, name, looked: 0, delays: [], twin: null };
    const lines = new Map<number, Line>();
    const firstLines = new Map<number, Line>();
    let [untilMillis, left] = [Infinity, SURVEY.datagrams];
    while (left-- > 0 && (file.step() || (await file.read())) && millisOf(file.frame) < untilMillis) {
      if (file.extractor.isSegment) {
        const sent = tcp.delays.length < SURVEY.packetsOfEach ? (alignment.sendMillisOf?.(segment) ?? null) : null;
        if (sent !== null && tcp.delays.push(millisOf(segment) - sent) === 1) this.lines.push(tcp);
        continue;
      }
      const destination = destinationKey(datagram);
      let line = lines.get(destination);
      if (line === undefined && lines.size < SURVEY.destinations) {
        const name = `${destinationText(datagram)} in ${listed.path}`;
        lines.set(destination, (line = { file: listed, destination, name, looked: 0, delays: [], twin: null }));
      }
      const stamp = line && line.looked++ < SURVEY.packetsOfEach ? alignment.stampOf(datagram) : null;
      if (line === undefined || stamp === null) continue;
      const millis = millisOf(datagram);
      this.note(line, stamp, millis);
      if (!firstLines.has(stamp.channel)) firstLines.set(stamp.channel, line);
      const rest = firstLines.get(stamp.channel) === line ? SURVEY : AFTER_SECOND_LINE;
      untilMillis = Math.min(untilMillis, millis + rest.millis);
      left = Math.min(left, rest.datagrams);
    }
    await file.close();
  }

  private note(line: Line, { channel, sequence, sendMillis }: SendStamp, millis: number): void {
    if (line.delays.push(millis - sendMillis) === 1) this.lines.push(line);
    const key = `${channel} ${sequence}`;
    const copy = this.copies.get(key);
    // Numbers are used again after a restart, and on another day.
    if (copy === undefined || Math.abs(copy.sendMillis - sendMillis) > SURVEY.millis) {
      this.copies.set(key, { line, millis, sendMillis });
    } else if (copy.line !== line) {
      const isOlder = this.lines.indexOf(copy.line) < this.lines.indexOf(line);
      const [older, newer] = isOlder ? [copy.line, line] : [line, copy.line];
      newer.twin ??= { line: older, lags: [] };
      if (newer.twin.line === older) newer.twin.lags.push(isOlder ? millis - copy.millis : copy.millis - millis);
    }
  }
}
