import { readCaptures } from '@tickbridge/capture';
import { formatDay } from '@tickbridge/events';
import { millisOf } from '@tickbridge/feed';
import { replayInto } from '@tickbridge/ingest';
import { CaptureGate } from './capture-gate';
import type { Content } from './input/content';
import type { CapturePass } from './marks';
import type { Run } from './run';

/** The share of a capture's time that checking it takes. */
const CHECK_SHARE = 0.2;
const GAP_WAIT_MILLIS = 200;
/** The end of a replay gives up on the packets that it awaited. Events from before this margin cannot be touched by that. */
const CUT_MARGIN_MILLIS = GAP_WAIT_MILLIS + 50;

interface Checked {
  readonly path: string;
  /** For a capture that is cut short, the receive time up to which its events are those of the whole one. */
  readonly safeUntil: number;
}

/** One of each name: `CURRENT` repeats the archive's newest file, and the longer copy is the better. */
function distinct(contents: readonly Content[]): Map<string, Content> {
  const sorted = contents.toSorted((a, b) => a.length - b.length);
  return new Map(sorted.map((content) => [content.name.replace(/\.gz$/i, ''), content]));
}

export function capturesLoaded(day: number, contents: readonly Content[], run: Run): boolean {
  const passes = run.marks.captures(formatDay(day));
  const names = new Set(passes.flatMap(({ files }) => files));
  return passes.every(({ whole }) => whole) && [...distinct(contents).keys()].every((name) => names.has(name));
}

/**
 * Replays one day's captures together, since lines, snapshots and standing data are in different files. Captures that
 * come later make another pass over all of them, which publishes only the channels that are new.
 */
export async function loadCaptures(day: number, contents: readonly Content[], run: Run): Promise<void> {
  const byName = distinct(contents);
  const passes = run.marks.captures(formatDay(day));
  const save = (): void => run.marks.setCaptures(formatDay(day), passes);
  run.result.files += byName.size;
  run.result.alreadyLoaded += contents.length - byName.size;
  const checked = await check(byName, run);
  const finish = async (pass: CapturePass): Promise<boolean> => {
    const missing = pass.files.filter((name) => !checked.has(name));
    if (missing.length > 0) {
      run.fault(`the captures of ${formatDay(day)} were begun with ${missing.join(', ')}, and need it to go on`);
      return false;
    }
    const taken = new Set(passes.flatMap((other) => (other === pass ? [] : other.channels)));
    const captures = pass.files.flatMap((name) => checked.get(name) ?? []);
    const untilMillis = Math.min(...captures.map(({ safeUntil }) => safeUntil));
    const gate = new CaptureGate(run, pass, { taken, untilMillis }, save);
    pass.whole = await replay(captures, gate, run);
    if (gate.leftOut.size > 0) {
      const channels = [...gate.leftOut].join(', ');
      run.options.onWarning?.(
        `${formatDay(day)}: earlier captures gave channels ${channels}, so these add only others`,
      );
    }
    if (pass.whole) save();
    run.publish();
    return pass.whole;
  };
  const last = passes.at(-1);
  if (run.stopped || (last?.whole === false && !(await finish(last)))) return;
  if ([...checked.keys()].every((name) => passes.some(({ files }) => files.includes(name)))) return;
  const pass = { files: [...checked.keys()].sort(), channels: [], events: 0, digest: 0, whole: false };
  passes.push(pass);
  await finish(pass);
}

/** Reads each capture through first: damage shows only at the end, and an event cannot be taken back. */
async function check(byName: ReadonlyMap<string, Content>, run: Run): Promise<Map<string, Checked>> {
  const usable = new Map<string, Checked>();
  let before = 0;
  for (const [name, { path, length }] of byName) {
    let lastMillis = 0;
    const [report] = await readCaptures([path], {
      signal: run.options.signal,
      onDatagram: (datagram) => void (lastMillis = millisOf(datagram)),
      onProgress: ({ bytesRead }) => run.showProgress((before + bytesRead) * CHECK_SHARE),
    });
    before += length;
    if (report.fault !== null) run.fault(report.fault.message);
    const skipped = report.snapped + report.incomplete + report.malformed + (report.unknownLink?.frames ?? 0);
    if (skipped > 0) run.options.onWarning?.(`${path}: skipped ${skipped} packets that hold no whole UDP datagram`);
    if (report.fault === null) usable.set(name, { path, safeUntil: Infinity });
    else if (report.fault.kind === 'cut-short') usable.set(name, { path, safeUntil: lastMillis - CUT_MARGIN_MILLIS });
  }
  return usable;
}

/** True if it came to the end. */
async function replay(captures: readonly Checked[], gate: CaptureGate, run: Run): Promise<boolean> {
  const files = captures.map(({ path }) => path);
  const stop = new AbortController();
  const { reports, feedPackets } = await replayInto(gate, {
    files,
    config: { gapWait: GAP_WAIT_MILLIS },
    signal: stop.signal,
    onWarning: run.options.onWarning,
    onProgress: ({ bytesRead, totalBytes }) => {
      run.showProgress(totalBytes * CHECK_SHARE + bytesRead * (1 - CHECK_SHARE));
      // The events with which a replay ends are not those that a longer one has there.
      if (run.stopped) gate.shut = true;
      if (gate.shut) stop.abort();
    },
  });
  const ended = !gate.shut && captures.every(({ safeUntil }) => safeUntil === Infinity);
  if (gate.differs || (ended && !gate.caughtUp)) {
    run.fault(
      `${files.join(', ')}: the events differ from those that were loaded, so none is published: use a new prefix`,
    );
    return false;
  }
  if (!ended) return false;
  reports.forEach(({ path, fault }, file) => {
    if (fault !== null || feedPackets[file] === 0) run.fault(fault?.message ?? `${path}: holds no Optiq MDG feed`);
  });
  return true;
}
