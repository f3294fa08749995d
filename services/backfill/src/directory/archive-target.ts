import { ArchiveSink, storedEvents } from '@tickbridge/archive';
import { TOPICS } from '@tickbridge/events';
import type { Directory } from '@tickbridge/pipeline';
import { FACT_TOPICS } from '../read-back';
import type { OpenTarget } from '../target';
import { lockOutput } from './output-lock';

/** An archive that grows from run to run. It commits the marks with the files. */
export async function openArchive(place: Directory, onWarning?: (text: string) => void): Promise<OpenTarget> {
  const lock = await lockOutput(place.directory, onWarning);
  const sink = await ArchiveSink.open({ ...place, topics: TOPICS, source: 'backfill' }).catch(async (error) => {
    await lock.release();
    throw error;
  });
  const ends = Object.fromEntries(TOPICS.map(({ topic, number }) => [topic, BigInt(sink.offsets[number])]));
  const start = Object.fromEntries(FACT_TOPICS.map((topic) => [topic, [String(ends[topic])]]));
  return {
    target: {
      marks: sink.marks,
      get congested() {
        return sink.congested;
      },
      write: (batch) => sink.write(batch),
      drained: () => sink.drained(),
      close: () => sink.close().finally(() => lock.release()),
    },
    readBack: () => ({
      start,
      compacts: false,
      events: (topic, from = {}) => storedEvents(place, topic, BigInt(from[topic]?.[0] ?? 0), ends[topic]),
    }),
  };
}
