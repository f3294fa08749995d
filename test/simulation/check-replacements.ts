import type { PublishedRanges } from '@tickbridge/outbox';
import { groupBy, type Published, type Truth } from './record';
import { packetKey, type ReplicaProcess } from './standby-process';
import type { Site } from './standby-site';

/** A leader that keeps the lead for so long has committed what it was about to. */
const SETTLED_MILLIS = 1000;

interface Replacement {
  channel: number;
  /** What the ledgers had when it lost its trades. */
  ledgers: PublishedRanges[];
  /** By the leader that took them. */
  heard: Set<string>;
}

/** When a channel is replaced, its trades that Kafka lacks are owed by the leader that has heard them on another. */
export class ReplacementCheck {
  private readonly replacements: Replacement[] = [];

  constructor(private readonly site: Site) {
    site.prefix.onSource = (record, writer) => this.note(JSON.parse(String(record.value)), writer as ReplicaProcess);
  }

  faults(truth: Truth, published: Published): string[] {
    const { site } = this;
    // Replicas forget what the ledger has, so they no longer owe what it then lost.
    if (site.counts.rewind > 0) return [];
    const got = groupBy(published.on('trades'), ({ instrumentId, eventTime }) => `${instrumentId} ${eventTime}`);
    const told = truth.said.flatMap((said) =>
      said.trades.map(({ time }) => ({ said, time, key: `${said.instrumentId} ${time}` })),
    );
    return this.replacements.flatMap(({ channel, ledgers, heard }) => {
      const own = told.filter(({ said }) => said.channel === channel);
      const { time: last = 0n } =
        own.findLast(({ said }) =>
          ledgers.some((ranges) => ranges.hasPassed({ ...said, tradingDay: said.day }, said.psn)),
        ) ?? {};
      const lacked = new Set(own.flatMap(({ time, key }) => (time > last ? key : [])));
      const copies = told.filter(
        ({ said, key }) =>
          said.channel !== channel &&
          lacked.has(key) &&
          heard.has(packetKey(said.channel, said.day, said.epoch, said.psn)),
      );
      site.count('trades owed by a replacing channel', copies.length);
      return [...groupBy(copies, ({ key }) => key)].flatMap(([key, { length }]) =>
        (got.get(key)?.length ?? 0) < length ? `${key} was left to channel ${channel}, which was replaced` : [],
      );
    });
  }

  private note({ kind, channel, seen }, leader: ReplicaProcess): void {
    const { prefix, clock } = this.site;
    if (kind !== 'revoke') return;
    const isVoid = prefix.sources
      .slice(seen)
      .some(({ key, value }) => key === 'open' && JSON.parse(String(value)).channels.includes(channel));
    const ledgers = prefix.models.flatMap(({ checkpoints }) => checkpoints.at(-1)?.ranges ?? []);
    const replacement = { channel, ledgers, heard: new Set(leader.heard) };
    const { transactions, claims } = leader.sink.stats();
    clock.after(SETTLED_MILLIS, () => {
      const now = leader.sink.stats();
      if (isVoid || now.claims !== claims || now.transactions === transactions) return;
      this.site.count('channels replaced');
      this.replacements.push(replacement);
    });
  }
}
