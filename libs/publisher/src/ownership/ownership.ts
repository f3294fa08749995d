import type { PacketRange } from '@tickbridge/events';
import { isPermanent, KafkaError } from '@tickbridge/kafka';
import type { Clock } from '@tickbridge/outbox';
import type { ChannelClaim, Checkpoint } from '../ledger/checkpoint';
import type { LedgerEntry } from '../log/group-log';
import type { Ledger } from '../ledger/ledger';
import type { LogLevel } from '../commit/publisher';
import type { Sources } from '../sources/sources';
import type { Decoder } from '../standby/decoder';
import { fence, rivalsOf, takeChannels } from './arbitration';
import { compare, type Comparison, differenceText } from './channel-lists';
import { FormerBooks } from './former-books';
import { MoveTiming } from './move-timing';
import type { OwnChannels } from './own-channels';
import { type PrefixLedgers, readTail } from './prefix-ledgers';
import { withProgress } from './progress';
import { claimOf, holds, Survey } from './survey';
import {
  channelsText,
  doublingOf,
  hasStopped,
  judge,
  keptText,
  Refusal,
  refusalOfIngest,
  type Verdict,
} from './verdicts';

/** How often the other ledgers are read, while the group lacks a channel that this replica lists. */
const SURVEY_MILLIS = 1000;
/** Otherwise only so often, to find a publisher that has asked nobody. */
const AUDIT_MILLIS = 30_000;
/** Of two rivals, the one whose name comes later gives the other so long to win. */
const YIELD_MILLIS = 500;

export interface OwnershipOptions {
  group: string;
  own: OwnChannels;
  /** Without them, nobody else is asked, and nothing is claimed. */
  ledgers?: PrefixLedgers;
  sources: Sources | null;
  ledger: Ledger;
  run: string;
  clock: Clock;
  decoder: Decoder;
  onRefused(refusal: Refusal): void;
  onLog(level: LogLevel, text: string): void;
}

/**
 * A live replica's right to its channels. What the group's own checkpoint holds is the group's, so a takeover asks
 * nobody. Any other channel is acquired between a claim and its checkpoint, with all that others have published of it.
 */
export class Ownership {
  /** For this run's checkpoints. */
  claims: readonly ChannelClaim[] | undefined;
  /** Other groups' books of the channels just acquired, which go into the ledger with the next checkpoint. */
  inheritedBooks: LedgerEntry[] = [];
  private survey: Survey | null = null;
  /** By that survey, the channels that the group lacks and may have. */
  private available: Verdict[] = [];
  /** Why listed channels are left out. */
  private readonly losses: string[] = [];
  private readonly timing: MoveTiming;
  private readonly formerBooks = new FormerBooks();
  /** What the last survey showed of channels that two groups publish. */
  private doubling: string[] = [];
  private merged: { own: Checkpoint | null; survey: Survey | null; checkpoint: Checkpoint | null } | null = null;
  private acquisitions = 0;
  private state: 'running' | 'leaving' | 'closed' = 'running';
  private cancelWait: (() => void) | null = null;

  constructor(private readonly options: OwnershipOptions) {
    this.timing = new MoveTiming(options.decoder);
    if (options.ledgers !== undefined) options.ledger.intent = () => options.own.channels;
  }

  /** It should not claim yet, since a channel that is moving here is better left with its publisher. */
  get isAwaitingMove(): boolean {
    const waiting = this.pending().filter((verdict) => !this.timing.isRipe(verdict));
    return waiting.length > 0 && (this.timing.isPatient || waiting.length === this.options.own.channels.length);
  }

  /** Looks at the prefix, and goes on looking whenever that is needed. Rejects if this replica must not run. */
  async begin(giveUpMillis: number): Promise<void> {
    const { ledgers, group } = this.options;
    for (let waited = 0; ledgers !== undefined; waited += SURVEY_MILLIS) {
      try {
        const { checkpoint } = await readTail(ledgers.ledgerOf(group));
        this.options.ledger.position = checkpoint?.entriesFrom ?? null;
        if (!this.isWhole(checkpoint)) {
          const survey = await Survey.of(ledgers, group);
          this.heed(survey);
          // Ahead of the claim, which would otherwise wait for it.
          await this.readBooks(ledgers, survey);
        }
        return void this.watch(ledgers);
      } catch (error) {
        if (isPermanent(error) || waited >= giveUpMillis) throw error;
        await this.pause(SURVEY_MILLIS);
      }
    }
  }

  /** Call when this run's claim is committed. Once it resolves, the run may publish its own channels. */
  async acquire(): Promise<void> {
    const { ledgers, ledger, own } = this.options;
    if (ledgers === undefined) return;
    this.inheritedBooks = [];
    if (!this.isWhole(ledger.checkpoint)) {
      const survey = await this.contend(ledgers);
      this.inheritedBooks = await this.readBooks(ledgers, survey);
      this.survey = survey;
      this.acquisitions++;
    }
    // A mark that a channel has moved away stays for as long as the config lists the channel.
    this.claims = own.listed?.flatMap((claim) => {
      const former = claimOf(ledger.checkpoint, claim.channel);
      return own.has(claim.channel) ? claim : former?.movedTo === undefined ? [] : former;
    });
  }

  committed(): void {
    this.inheritedBooks = [];
    this.available = [];
    this.formerBooks.forget();
  }

  /** The ledger's checkpoint, with what other groups have published of the channels that it lacks. */
  progress(): Checkpoint | null {
    const { survey } = this;
    const own = this.options.ledger.checkpoint;
    if (this.merged?.own !== own || this.merged.survey !== survey) {
      const others = survey?.others.flatMap(({ checkpoint }) => checkpoint ?? []) ?? [];
      this.merged = { own, survey, checkpoint: withProgress(own, others, this.lackedBy(own)) };
    }
    return this.merged.checkpoint;
  }

  noteHeard(range: PacketRange): void {
    this.timing.noteHeard(range);
  }

  comparison(): Comparison {
    const { own, ledger } = this.options;
    return compare(own.claims, own.listed === undefined ? null : ledger.checkpoint);
  }

  /** The channels that the leader does not publish, and this replica could now. */
  unpublished(): number[] {
    const ripe = this.pending().filter((verdict) => this.timing.isRipe(verdict));
    return ripe.length === 0 ? [] : this.comparison().extra.filter((id) => ripe.some(({ channel }) => channel === id));
  }

  problems(): { kind: string; text: string }[] {
    const { group, ledger, run, sources } = this.options;
    const moves = this.pending().flatMap(({ channel, givers }) =>
      givers.map((giver) => {
        const isRelease = giver.checkpoint?.claims === undefined && !hasStopped(giver);
        const wait = isRelease ? 'that group is upgraded or stopped' : 'this replica is in step with it';
        return `Channel ${channel} moves here from group ${giver.group} once ${wait}.`;
      }),
    );
    const difference = ledger.checkpoint?.run === run ? null : differenceText(group, this.comparison());
    const found = {
      CHANNELS_DIFFER: [difference ?? [], moves].flat(),
      CHANNEL_NOT_OURS: this.losses,
      CHANNEL_DOUBLED: [...this.doubling, ...((ledger.checkpoint?.run === run && sources?.shared) || [])],
    };
    return Object.entries(found).flatMap(([kind, texts]) => (texts.length > 0 ? { kind, text: texts.join(' ') } : []));
  }

  /** The process is stopping, so it takes no channel from another group. */
  leave(): void {
    if (this.state === 'running') this.state = 'leaving';
    this.options.own.drop(this.pending().flatMap(({ channel, givers }) => (givers.length > 0 ? channel : [])));
  }

  close(): void {
    this.state = 'closed';
    this.cancelWait?.();
  }

  private lackedBy(checkpoint: Checkpoint | null): number[] {
    return this.options.own.channels.filter((channel) => !holds(checkpoint, channel));
  }

  private isWhole(checkpoint: Checkpoint | null): boolean {
    return checkpoint?.claims !== undefined && this.lackedBy(checkpoint).length === 0;
  }

  private pending(): Verdict[] {
    const { own, ledger } = this.options;
    return this.available.filter(({ channel }) => own.has(channel) && !holds(ledger.checkpoint, channel));
  }

  private async watch(ledgers: PrefixLedgers): Promise<void> {
    const { group, ledger, own, onRefused, onLog } = this.options;
    let logged: string[] = [];
    for (let waited = 0; this.state !== 'closed'; waited += SURVEY_MILLIS) {
      await this.pause(SURVEY_MILLIS);
      const isWhole = this.isWhole(ledger.checkpoint);
      if (isWhole) this.available = [];
      try {
        if (!isWhole || this.doubling.length > 0 || waited % AUDIT_MILLIS === 0) {
          const { acquisitions } = this;
          const survey = await Survey.of(ledgers, group);
          if (acquisitions !== this.acquisitions) continue;
          this.doubling = own.channels.flatMap((channel) => doublingOf(survey, channel));
          this.timing.noteSurvey(survey);
          if (!isWhole) this.heed(survey);
        }
      } catch (error) {
        // Any other fault that lasts is met, and logged, by the claim.
        if (error instanceof Refusal) return onRefused(error);
      }
      const texts = this.problems().map(({ text }) => text);
      for (const text of texts) if (!logged.includes(text)) onLog('warn', text);
      logged = texts;
    }
  }

  /** Throws if this replica must not run. */
  private heed(survey: Survey): void {
    const verdicts = this.options.own.claims.map((claim) => judge(survey, claim));
    const refusal = refusalOfIngest(survey, verdicts);
    if (refusal !== null && (this.state === 'running' || survey.fileSource !== null)) throw refusal;
    const kept = verdicts.filter(({ keeper }) => keeper !== null);
    this.lose(kept, `${keptText(kept)} This replica leaves that out: remove it from the config.`);
    this.survey = survey;
    this.available = verdicts.filter(({ channel, keeper }) => keeper === null && !holds(survey.own, channel));
    if (this.state === 'leaving') this.leave();
  }

  private lose(verdicts: readonly Verdict[], why: string): void {
    if (verdicts.length === 0) return;
    this.options.own.drop(verdicts.map(({ channel }) => channel));
    this.losses.push(why);
  }

  /** Returns a survey in which nobody else holds or claims any of this replica's channels. */
  private async contend(ledgers: PrefixLedgers): Promise<Survey> {
    const { group, run, decoder } = this.options;
    for (let hasYielded = false; ;) {
      const survey = await Survey.of(ledgers, group);
      this.heed(survey);
      if (survey.ownClaimant?.run !== run) throw new KafkaError(`Another process has claimed group ${group}`);
      const rivals = rivalsOf(group, survey, this.lackedBy(survey.own));
      if (!hasYielded && rivals.some((rival) => rival < group)) {
        hasYielded = true;
        await new Promise<void>((resolve) => this.options.clock.after(YIELD_MILLIS, resolve));
      } else if (rivals.length > 0) await fence(ledgers, rivals[0], run);
      else if (this.progress() !== null && survey.own === null && !decoder.canLead()) {
        throw new KafkaError('Another group has published its channels, so it must listen before it leads');
      } else if (!(await this.takeFromOne(ledgers, survey))) return survey;
    }
  }

  /** False if no group is left to take a channel from. */
  private async takeFromOne(ledgers: PrefixLedgers, survey: Survey): Promise<boolean> {
    const { group, own, run, onLog } = this.options;
    const early = this.pending().filter((verdict) => this.timing.isTooEarly(verdict));
    const names = channelsText(early.map(({ channel }) => channel));
    if (early.length > 0 && early.length === own.channels.length)
      throw new KafkaError(`It is too early to move ${names}`);
    this.lose(early, `This replica had to lead before ${names} could move here, and leaves that out: restart it.`);
    const moving = this.pending().filter(({ givers }) => givers.length > 0);
    if (moving.length === 0) return false;
    const [giver] = moving[0].givers;
    const channels = moving.filter(({ givers }) => givers.includes(giver)).map(({ channel }) => channel);
    await takeChannels(ledgers, run, { survey, giver, channels, to: group });
    onLog('info', `Took ${channelsText(channels)} from group ${giver.group}`);
    return true;
  }

  private readBooks(ledgers: PrefixLedgers, survey: Survey): Promise<LedgerEntry[]> {
    return this.formerBooks.read(ledgers, survey, this.lackedBy(survey.own), this.options.ledger.books);
  }

  /** Never resolves after `close`. */
  private pause(millis: number): Promise<void> {
    return new Promise((resolve) => (this.cancelWait = this.options.clock.after(millis, resolve)));
  }
}
