import { checkStandingData, replayInto, type ReplayOptions, type ReplayResult } from '@tickbridge/pipeline';
import { Examination } from './examination';
import { type Disclosure, type Report, reportOf } from './report';

/** Later warnings are left out. */
const MAX_WARNINGS = 200;
/** The report lists these by itself. */
const LISTED_APART = /^channel \d+: .* is (being recovered:|not known, and is skipped|not known to this version)/;

export interface VerifyOptions
  extends Disclosure, Pick<ReplayOptions, 'files' | 'config' | 'standingData' | 'protocol' | 'signal' | 'onProgress'> {}

/** Replays captures through the handler, with an audit at every snapshot, and checks what it makes of them. */
export async function verify(options: VerifyOptions): Promise<{ report: Report; replay: ReplayResult }> {
  const { config, standingData = [] } = options;
  await checkStandingData(standingData);
  const examination = new Examination();
  const warnings: string[] = [];
  const channels = config?.channels?.map((channel) => ({ ...channel, publish: undefined }));
  const replay = await replayInto(examination, {
    ...options,
    config: { ...config, channels, auditInterval: 0 },
    examiner: examination.examiner,
    onWarning: (text) => void (warnings.length < MAX_WARNINGS && !LISTED_APART.test(text) && warnings.push(text)),
  });
  examination.finish(replay.channels);
  return { report: reportOf(examination, replay, warnings, options), replay };
}
