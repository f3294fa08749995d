import { formatDay } from '@tickbridge/events';
import { replayInto } from '@tickbridge/pipeline';
import { CaptureGate } from './capture-gate';
import { CHECK_SHARE, checkCaptures, type Checked, GAP_WAIT_MILLIS } from './check-captures';
import { EarlierPasses } from './earlier-passes';
import type { Capture } from './input/survey';
import type { CapturePass } from './marks';
import { ResumePoints } from './resume-points';
import type { Run } from './run';

type Outcome = 'whole' | 'unfinished' | 'differs';

const ONLY_TRADES = 'only the missing trades are added: for the rest of the books, use a new prefix';

/** A copy of another length has to be read, to see whether it holds more. */
export function capturesLoaded(day: number, captures: readonly Capture[], run: Run): boolean {
  const [passes] = run.marks.passes(day, captures);
  const isKnown = ({ key, content }: Capture): boolean =>
    passes.some(({ ends }) => ends[key]?.length === content.length);
  return passes.every(({ whole }) => whole) && captures.every(isKnown);
}

/**
 * Replays one day's captures together, since lines, snapshots and standing data are in different files. Captures that
 * come later, or have grown, make another pass over all of them. That publishes the channels that are new, and of the
 * others only the facts that were missing.
 */
export async function loadCaptures(day: number, found: readonly Capture[], run: Run): Promise<void> {
  const [passes, save] = run.marks.passes(day, found);
  const checked = await checkCaptures(found, run);
  /** The most datagrams that a capture has held when it was loaded. */
  const loadedOf = (key: string): number => Math.max(-1, ...passes.map(({ ends }) => ends[key]?.datagrams ?? -1));
  const isLoaded = (key: string): boolean => loadedOf(key) >= (checked.get(key)?.datagrams ?? 0);
  const keys = [...new Set(found.map(({ key }) => key))];
  const files = keys.every(isLoaded) && passes.every(({ whole }) => whole) ? 0 : keys.length;
  run.result.files += files;
  run.result.alreadyLoaded += found.length - files;
  const finish = async (pass: CapturePass): Promise<boolean> => {
    const missing = pass.files.filter((name) => !checked.has(name));
    if (missing.length > 0) {
      run.fault(`the captures of ${formatDay(day)} were begun with ${missing.join(', ')}, and need it to go on`);
      return false;
    }
    const earlier = await EarlierPasses.read(day, passes.slice(0, -1), run);
    const captures = pass.files.flatMap((name) => checked.get(name) ?? []);
    const untilMillis = Math.min(...captures.map(({ safeUntil }) => safeUntil));
    const warned = new Set<string>();
    const replayFrom = (resume?: ResumePoints): Promise<Outcome> =>
      replay(captures, new CaptureGate(run, pass, { earlier, untilMillis, resume }, save), run, warned);
    let outcome = await replayFrom();
    const resume = outcome === 'differs' ? await ResumePoints.read(day, earlier.channels, run.readBack) : null;
    if (resume !== null) outcome = await replayFrom(resume);
    if (outcome === 'differs') {
      const files = captures.map(({ path }) => path).join(', ');
      run.fault(`${files}: the events differ from those that were loaded, so ${ONLY_TRADES}`);
    }
    if (outcome === 'whole') {
      await earlier.fill();
      captures.forEach(({ length, datagrams }, at) => (pass.ends[pass.files[at]] = { length, datagrams }));
    }
    // One that cannot go on is closed with no `ends`, so that the next pass adds its missing facts.
    pass.whole = outcome !== 'unfinished';
    if (pass.whole) save();
    run.publish();
    return pass.whole;
  };
  const last = passes.at(-1);
  if (run.stopped || (last?.whole === false && !(await finish(last)))) return;
  const fresh = [...checked].filter(([key]) => !isLoaded(key));
  if (fresh.length === 0) return;
  // The end of its replay is published, so its books cannot be joined to what follows.
  for (const [key, { path }] of fresh.filter(([each]) => loadedOf(each) >= 0)) {
    run.fault(`${path}: it ended after ${loadedOf(key)} datagrams when it was loaded, so ${ONLY_TRADES}`);
  }
  const from = run.readBack.start;
  const pass = { files: [...checked.keys()].sort(), ends: {}, channels: [], events: 0, digest: 0, whole: false, from };
  passes.push(pass);
  await finish(pass);
}

async function replay(
  captures: readonly Checked[],
  gate: CaptureGate,
  run: Run,
  warned: Set<string>,
): Promise<Outcome> {
  const files = captures.map(({ path }) => path);
  const stop = new AbortController();
  const { reports, feedPackets } = await replayInto(gate, {
    files,
    config: { gapWait: GAP_WAIT_MILLIS },
    signal: stop.signal,
    onWarning: (text) => {
      if (!warned.has(text)) run.options.onWarning?.(text);
      warned.add(text);
    },
    beforeFirstPacket: async (pipeline) => void (gate.pipeline = pipeline),
    onProgress: ({ bytesRead, totalBytes }) => {
      run.showProgress(totalBytes * CHECK_SHARE + bytesRead * (1 - CHECK_SHARE));
      // The events with which a replay ends are not those that a longer one has there.
      if (run.stopped) gate.shut = true;
      if (gate.shut) stop.abort();
    },
  });
  gate.restate();
  const ended = !gate.shut && captures.every(({ safeUntil }) => safeUntil === Infinity);
  if (gate.differs || (ended && !gate.caughtUp)) return 'differs';
  if (!ended) return 'unfinished';
  reports.forEach(({ path, fault }, file) => {
    if (fault !== null) return run.fault(fault.message);
    if (feedPackets[file] > 0) return;
    // A channel may well be quiet for a day.
    if (feedPackets.some((count) => count > 0)) run.options.onWarning?.(`${path}: holds no Optiq MDG feed`);
    else run.fault(`${path}: holds no Optiq MDG feed`);
  });
  return 'whole';
}
