/** Replays the capture that its argument names into nothing, to show what decoding alone takes. */
import { replayInto } from '@tickbridge/pipeline';

const done = (): Promise<void> => Promise.resolve();

void replayInto({ write: () => undefined, congested: false, drained: done, close: done }, { files: [process.argv[2]] });
