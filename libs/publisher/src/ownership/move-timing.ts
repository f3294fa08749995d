import type { PacketRange } from '@tickbridge/events';
import type { Checkpoint } from '../ledger/checkpoint';
import { isInStep } from '../standby/channel-notes';
import type { Decoder } from '../standby/decoder';
import { type GroupEnd, noteOf, type Survey } from './survey';
import { hasStopped, type Verdict } from './verdicts';

/** A group whose checkpoint has stood for so many surveys is taken not to run. */
const SILENT_SURVEYS = 3;
/** For so many surveys after it starts to listen, a replica lets its other channels wait for a move. */
const PATIENT_SURVEYS = 5;

/** Says when a channel can be taken from another group with no packet falling between the two. Safety is not its job. */
export class MoveTiming {
  private readonly firstHeard = new Map<number, PacketRange>();
  private readonly silences = new Map<string, { checkpoint: Checkpoint | null; surveys: number }>();
  private surveys = 0;

  constructor(private readonly decoder: Pick<Decoder, 'canLead' | 'channels'>) {}

  get isPatient(): boolean {
    return this.surveys < PATIENT_SURVEYS;
  }

  noteHeard(range: PacketRange): void {
    if (!this.firstHeard.has(range.channel)) this.firstHeard.set(range.channel, range);
  }

  /** Call once for each of the regular surveys. */
  noteSurvey({ others }: Survey): void {
    if (this.decoder.canLead()) this.surveys++;
    for (const { group, checkpoint } of others) {
      const silence = this.silences.get(group);
      if (silence !== undefined && isSame(silence.checkpoint, checkpoint)) silence.surveys++;
      else this.silences.set(group, { checkpoint, surveys: 0 });
    }
  }

  /** A giver has yet to publish what came before this replica listened, or runs the release, which a move would stop. */
  isTooEarly(verdict: Verdict): boolean {
    const { channel } = verdict;
    const first = this.firstHeard.get(channel);
    return this.running(verdict).some((checkpoint) => {
      if (checkpoint.claims === undefined) return true;
      if (!['LIVE', 'RECOVERING'].includes(noteOf(checkpoint, channel)?.state ?? '')) return false;
      return first === undefined || !checkpoint.ranges.hasPassed(first, first.first - 1);
    });
  }

  /** The move would cost no trade, and no book either. */
  isRipe(verdict: Verdict): boolean {
    const notes = this.running(verdict).flatMap((checkpoint) => noteOf(checkpoint, verdict.channel) ?? []);
    return !this.isTooEarly(verdict) && isInStep(notes, this.decoder.channels());
  }

  private running({ givers }: Verdict): Checkpoint[] {
    return givers.flatMap((giver) => (hasStopped(giver) || this.isSilent(giver) ? [] : (giver.checkpoint ?? [])));
  }

  private isSilent({ group, checkpoint }: GroupEnd): boolean {
    const silence = this.silences.get(group);
    return silence !== undefined && silence.surveys >= SILENT_SURVEYS && isSame(silence.checkpoint, checkpoint);
  }
}

function isSame(a: Checkpoint | null, b: Checkpoint | null): boolean {
  return a?.run === b?.run && a?.time === b?.time;
}
