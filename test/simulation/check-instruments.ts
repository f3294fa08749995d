import { CHANNELS, currencyDecimals, type Instrument, instrumentIdOf } from '@tickbridge/simulator';
import { dayOf, describePlace, placeOf, placeOfEvent } from './naive-book';
import { type Announced, groupBy, PATIENCE_MICROS, type Published, type Truth } from './record';

type Status = Extract<Announced, { kind: 'status' }>;

const placeOfStatus = ({ packet, mdsn }: Status): bigint => placeOf(packet.day, packet.epoch, mdsn);

/** Checks what is published of each instrument besides its books and trades: definition, decimals and status. */
export class InstrumentCheck {
  readonly faults: string[] = [];
  /** By when a handler can know each instrument's phase: a derivative's needs its standing data. */
  readonly phaseKnownAt = new Map<string, number>();

  /** `hasFile` is whether the handler has read the first morning's standing data. */
  constructor(
    private readonly truth: Truth,
    private readonly published: Published,
    instruments: readonly Instrument[],
    private readonly hasFile: boolean,
  ) {
    const topics = ['instruments', 'status', 'depth', 'orders', 'bbo', 'trades'] as const;
    const byTopic = topics.map((topic) => groupBy(published.on(topic), ({ instrumentId }) => instrumentId));
    for (const instrument of instruments) {
      const id = instrumentIdOf(instrument);
      const [definitions, statuses, ...priced] = byTopic.map((events) => events.get(id) ?? []);
      const defined = this.definedAt(instrument);
      if (defined < Infinity && definitions.length === 0) this.faults.push(`${id} is never defined`);
      this.checkDecimals(instrument, Math.max(defined, this.definedAt(instrument.contract ?? instrument)), priced);
      this.phaseKnownAt.set(id, instrument.contract ? defined : -Infinity);
      this.checkStatuses(instrument, this.phaseKnownAt.get(id), statuses);
    }
  }

  /** By when a handler has its standing data. Snapshots repeat only that of instruments listed during the day. */
  private definedAt(instrument: Instrument): number {
    if (this.hasFile && !instrument.intraday) return -Infinity;
    const told = this.truth.announced.filter((each) => each.kind === 'definition' && each.instrument === instrument);
    const [first] = told.map(({ packet }) => packet);
    const repeated = this.truth.packets.find(
      ({ channel, day, sentAt, informed }) =>
        instrument.intraday &&
        informed &&
        channel === CHANNELS.reference &&
        day === first?.day &&
        sentAt > first.sentAt,
    );
    const arrivals = [repeated, ...told.map(({ packet }) => packet)].map((packet) => packet?.arrival ?? Infinity);
    return Math.min(...arrivals) + PATIENCE_MICROS;
  }

  private checkDecimals(instrument: Instrument, knownAt: number, [depth, ...others]): void {
    const want = currencyDecimals(instrument);
    // A trade that comes from a report may have the decimals of its text, and a correction those of its trade.
    const isWrong = ({ priceDecimals, publishedAt, action, correction, channel }): boolean => {
      if (priceDecimals === want || action === 'STALE' || correction) return false;
      return priceDecimals === null ? publishedAt > knownAt : channel !== CHANNELS.reference;
    };
    const last = depth.at(-1);
    const neverScaled = knownAt < Infinity && last?.action !== 'STALE' && last?.priceDecimals === null && last;
    for (const event of [neverScaled, ...[depth, ...others].map((events) => events.find(isWrong))]) {
      if (event)
        this.faults.push(`${describePlace(event)}: the decimals are ${event.priceDecimals}, should be ${want}`);
    }
  }

  /** `followsFrom` is when a handler knows which contract speaks for the instrument. */
  private checkStatuses(instrument: Instrument, followsFrom: number, events): void {
    const own = this.truth.announced.filter((each) => 'instrument' in each && each.instrument === instrument);
    const histories = groupBy(
      own.filter((each) => each.kind === 'status'),
      ({ packet }) => String(packet.channel),
    );
    for (const event of events) {
      if (event.scheduledEvent === 'EXPIRY' && instrument.expiry !== dayOf(event)) {
        this.faults.push(`${describePlace(event)}: it does not expire today`);
      }
      // After an unheard status, a contract's may go to an instrument that has left it. Its own are never wrong.
      const history = histories.get(String(event.channel));
      if (!history || event.inheritedFrom !== null || event.state === null) continue;
      // But until its contract is known, its own last status is all that there is to repeat.
      if (event.origin === 'HANDLER' && event.publishedAt < followsFrom) continue;
      // A snapshot numbered 0 may come before or after the message numbered 0.
      const places = [placeOfEvent(event), placeOfEvent(event) - (event.marketSequence === 0n ? 1n : 0n)];
      const states = places.map((place) => history.findLast((each) => placeOfStatus(each) <= place)?.state);
      if (!states.includes(event.state)) {
        this.faults.push(`${describePlace(event)}: the status is ${event.state}, should be ${states[0]}`);
      }
    }
    for (const { kind, packet } of own) {
      if (kind !== 'expiry' || !packet.informed || packet.arrival < followsFrom) continue;
      if (!events.some(({ scheduledEvent }) => scheduledEvent === 'EXPIRY')) {
        this.faults.push(`${instrumentIdOf(instrument)} is not told of its expiry`);
      }
    }
    for (const history of histories.values()) this.checkStandingStatus(history, followsFrom, events, histories);
  }

  /** Whenever a handler has had the means to know it, the last status published is the exchange's. */
  private checkStandingStatus(history: Status[], followsFrom: number, events, carriers: Map<string, unknown>): void {
    const [{ instrument, packet: first }] = history;
    const packets = this.truth.packets.filter(({ channel }) => channel === first.channel);
    let [told, heard, lastChecked] = [-1, -1, 0];
    for (const [at, packet] of packets.entries()) {
      while (history[told + 1]?.packet === packet) told++;
      if (!packet.informed || packet.arrival < followsFrom || history[told]?.packet.day !== packet.day) continue;
      const until = Math.max(lastChecked, packet.arrival + PATIENCE_MICROS);
      if (packet.arrival < lastChecked && history[told].packet !== packet) continue;
      lastChecked = until;
      const upset = packets.findIndex((each, place) => place > at && (!each.informed || each.sentAt > until));
      if (upset >= 0 && packets[upset].sentAt <= until) continue;
      while (events[heard + 1]?.publishedAt <= until) heard++;
      const event = events[heard];
      if (event && event.channel !== first.channel && carriers.has(String(event.channel))) continue;
      const states = history.filter((each, place) => place === told || (place > told && each.packet.sentAt <= until));
      if (states.some(({ state }) => state === event?.state)) continue;
      const where = `${instrumentIdOf(instrument)} on ${packet.channel} after packet ${packet.epoch}/${packet.psn}`;
      this.faults.push(`${where}: the status stays ${event?.state}, should be ${states[0].state}`);
      return;
    }
  }
}
