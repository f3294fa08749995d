import { type IngestConfig, secretFaults } from '@tickbridge/config';
import type { Problem } from '@tickbridge/feed';
import { type Finding, ProblemList } from '@tickbridge/market';
import type { Readiness, ReportedProblem } from '@tickbridge/pipeline';
import type { Service } from '../live/service';

/** These make a replica unready, but hold up no rollout: in a change of the channel list, they are on its way. */
const DISAGREEMENTS: readonly Problem['kind'][] = ['CHANNELS_DIFFER', 'CHANNEL_NOT_OURS'];

/** Everything that is wrong with a live service, as `/readyz` and the metrics give it. Heartbeats carry the same. */
export class Health {
  private readonly unready = new ProblemList();

  constructor(
    private readonly service: Service,
    private readonly config: IngestConfig,
  ) {
    service.monitor.findProblems = () => [...this.ofServers(), ...this.ofStandingData()];
  }

  /** No problem with Redis or a line makes it unready: a restart would mend neither, and Kafka is still written. */
  readiness(forRollout = false): Readiness & { problems: ReportedProblem[] } {
    const state = this.service.readiness();
    const own = this.service.monitor.health.problems();
    const text = state.reasons.join('; ');
    this.unready.update(text === '' ? [] : [{ kind: 'NOT_READY', text }], Date.now());
    const ofChannels = state.channels.flatMap(({ id, problems }) => problems.map((each) => ({ channel: id, ...each })));
    const disagreements = forRollout ? [] : own.filter(({ kind }) => DISAGREEMENTS.includes(kind));
    return {
      ...state,
      reasons: [...state.reasons, ...disagreements.map((problem) => problem.text)],
      problems: [...this.unready.list(), ...own, ...ofChannels].sort((one, other) => one.since - other.since),
    };
  }

  private *ofServers(): Iterable<Finding> {
    const { sink } = this.service;
    yield* (sink?.kafka.problems ?? []) as Finding[];
    yield* sink?.redis?.problems ?? [];
    const faults = secretFaults(this.config);
    if (faults.length === 0) return;
    // Why is left to the log, since every consumer can read this.
    const text = `the files of the secrets for ${faults.map(({ server }) => server).join(' and ')} cannot be used`;
    yield { kind: 'SECRETS_UNREADABLE', text, since: Math.min(...faults.map(({ since }) => since)) };
  }

  private *ofStandingData(): Iterable<Finding> {
    const { monitor, refusal } = this.service;
    if (refusal !== null) yield { kind: 'MARKET_TOO_LARGE', text: refusal };
    if (monitor.standingData.isRefused) {
      yield { kind: 'STANDING_DATA_REFUSED', text: 'the changed standing data cannot be loaded' };
    }
    if (monitor.outdatedFiles().length > 0) {
      yield { kind: 'STANDING_DATA_OUTDATED', text: 'the standing data has not been renewed for this session' };
    }
  }
}
