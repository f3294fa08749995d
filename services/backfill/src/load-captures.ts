import { formatDay } from '@tickbridge/events';
import { replayInto } from '@tickbridge/pipeline';
import { CaptureGate } from './capture-gate';
import { CHECK_SHARE, checkCaptures, type Checked, GAP_WAIT_MILLIS } from './check-captures';
import type { Capture } from './input/survey';
import type { CapturePass } from './marks';
import type { Run } from './run';

/** A copy of another length has to be read, to see whether it holds more. */
export function capturesLoaded(day: number, captures: readonly Capture[], run: Run): boolean {
  const passes = run.marks.captures(formatDay(day));
  const isKnown = ({ key, content }: Capture): boolean =>
    passes.some(({ ends }) => ends[key]?.length === content.length);
  return passes.every(({ whole }) => whole) && captures.every(isKnown);
}

/**
 * Replays one day's captures together, since lines, snapshots and standing data are in different files. Captures that
 * come later make another pass over all of them, which publishes only the channels that are new.
 */
export async function loadCaptures(day: number, found: readonly Capture[], run: Run): Promise<void> {
  const passes = run.marks.captures(formatDay(day));
  const save = (): void => run.marks.setCaptures(formatDay(day), passes);
  const checked = await checkCaptures(found, run);
  reportGrowth(checked, passes, run);
  const keys = new Set(found.map(({ key }) => key));
  const isLoaded =
    [...keys].every((key) => passes.some(({ ends }) => key in ends)) && passes.every(({ whole }) => whole);
  const files = isLoaded ? 0 : keys.size;
  run.result.files += files;
  run.result.alreadyLoaded += found.length - files;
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
    if (pass.whole) {
      captures.forEach(({ length, datagrams }, at) => (pass.ends[pass.files[at]] = { length, datagrams }));
      save();
    }
    run.publish();
    return pass.whole;
  };
  const last = passes.at(-1);
  if (run.stopped || (last?.whole === false && !(await finish(last)))) return;
  if ([...checked.keys()].every((name) => passes.some(({ files }) => files.includes(name)))) return;
  const pass = { files: [...checked.keys()].sort(), ends: {}, channels: [], events: 0, digest: 0, whole: false };
  passes.push(pass);
  await finish(pass);
}

/** The end of its replay is published, so what follows cannot be joined to it. */
function reportGrowth(checked: ReadonlyMap<string, Checked>, passes: readonly CapturePass[], run: Run): void {
  for (const [key, { path, datagrams }] of checked) {
    const loaded = passes.find(({ ends }) => key in ends)?.ends[key].datagrams ?? Infinity;
    if (datagrams <= loaded) continue;
    run.fault(
      `${path}: it ended after ${loaded} datagrams when it was loaded, and now has ${datagrams}: use a new prefix`,
    );
  }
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
