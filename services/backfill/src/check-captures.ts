import { type CaptureReport, readCaptures } from '@tickbridge/capture';
import { millisOf } from '@tickbridge/feed';
import type { Capture } from './input/survey';
import type { Run } from './run';

/** The share of a capture's time that checking it takes. */
export const CHECK_SHARE = 0.2;
export const GAP_WAIT_MILLIS = 200;
/** The end of a replay gives up on the packets that it awaited. Events from before this margin cannot be touched by that. */
const CUT_MARGIN_MILLIS = GAP_WAIT_MILLIS + 50;

export interface Checked {
  readonly path: string;
  readonly length: number;
  readonly datagrams: number;
  /** For a capture that is cut short, the receive time up to which its events are those of the whole one. */
  readonly safeUntil: number;
}

type Reading = Checked & { readonly report: CaptureReport };

/**
 * Reads each capture through first: damage shows only at the end, and an event cannot be taken back. `CURRENT` repeats
 * the archive's newest file, so only the best copy of each is kept, by its key.
 */
export async function checkCaptures(captures: readonly Capture[], run: Run): Promise<Map<string, Checked>> {
  const best = new Map<string, Reading>();
  let before = 0;
  for (const { key, content } of captures) {
    const { path, length } = content;
    const known = best.get(key);
    if (known?.length === length && known.report.fault === null) continue;
    let [lastMillis, datagrams] = [0, 0];
    const [report] = await readCaptures([path], {
      signal: run.options.signal,
      onDatagram: (datagram) => void ([lastMillis, datagrams] = [millisOf(datagram), datagrams + 1]),
      onProgress: ({ bytesRead }) => run.showProgress((before + bytesRead) * CHECK_SHARE),
    });
    before += length;
    const safeUntil = report.fault === null ? Infinity : lastMillis - CUT_MARGIN_MILLIS;
    const reading = { path, length, datagrams, safeUntil, report };
    if (known === undefined || worthOf(reading) > worthOf(known)) best.set(key, reading);
  }
  for (const { path, report } of best.values()) {
    if (report.fault !== null) run.fault(report.fault.message);
    const skipped =
      report.snapped + report.incomplete + report.malformed + report.damaged + (report.unknownLink?.frames ?? 0);
    if (skipped > 0) run.options.onWarning?.(`${path}: skipped ${skipped} packets that hold no whole UDP datagram`);
  }
  return new Map([...best].filter(([, reading]) => worthOf(reading) > 0));
}

/** 0 for a damaged one. Of two with the same datagrams, one that ends cleanly is the better. */
function worthOf({ datagrams, report: { fault } }: Reading): number {
  if (fault === null) return datagrams + 0.5;
  return fault.kind === 'cut-short' ? datagrams : 0;
}
