import { formatDay } from '@tickbridge/events';
import { currencyDecimals } from '../market/instruments';
import { isRepeat } from '../mdg/channels';
import { canLose } from '../network/faults';
import type { Simulation } from '../simulation';
import { isCarried, SERVICES, utpIdOf } from '../utp/services';
import { Obligations, type Verdict } from './obligations';
import { instrumentIdOf, type TradeWindow, type TruthPacket } from './truth';

const text = (value: bigint | null): string | null => (value === null ? null : String(value));

/** The truth of the main books and the trades as JSON Lines, with what a handler owes. Repeats are left out. */
export class TruthLines {
  private readonly obligations = new Obligations((packet, verdict) => this.describe(packet, verdict));
  /** The packet that began the latest trade retransmission. */
  private windowPsn = 0;

  constructor(
    { universe, settings }: Pick<Simulation, 'universe' | 'settings'>,
    private readonly onLine: (line: string) => void,
  ) {
    const hearsStandingData = !canLose(settings.faults) && settings.firstPsn === 1;
    const utp = settings.protocol === 'utp';
    const owes = utp
      ? ['decimals', 'whole BBO']
      : ['whole BBO', 'whole messages', ...(hearsStandingData ? ['decimals'] : [])];
    for (const instrument of utp ? universe.traded.filter(isCarried) : universe.traded) {
      const [priceDecimals, { byOrder }] = [currencyDecimals(instrument), instrument];
      const instrumentId = utp ? utpIdOf(instrument) : instrumentIdOf(instrument);
      this.write({ kind: 'instrument', instrumentId, priceDecimals, byOrder, owes });
    }
  }

  add(packet: TruthPacket): void {
    this.obligations.add(packet);
  }

  finish(): void {
    this.obligations.finish();
  }

  private describe({ channel, day, epoch, psn, records, mdg }: TruthPacket, verdict: Verdict): void {
    if (isRepeat(channel)) return;
    const { lost } = verdict;
    const date = formatDay(day);
    for (const { announcement } of mdg?.announcements ?? []) {
      if (announcement.kind !== 'window') continue;
      if (announcement.edge === 'start') this.windowPsn = psn;
      else this.describeWindow(announcement.window, { day: date, epoch, due: verdict.brokenPsn < this.windowPsn });
    }
    for (const record of records) {
      if (record.book !== 'MAIN') continue;
      const { instrumentId, emm, clear, summaryPsn } = record;
      const at = { instrumentId, emm, day: date, epoch, seq: String(record.mdsn) };
      const due = verdict.due && !record.retransmission;
      const mirrored = channel === SERVICES.quotes && record.instrument.byOrder;
      if (!mirrored && (clear || record.levels.length > 0)) {
        const levels = record.levels.map((each) => [each.side, text(each.price), text(each.quantity), each.orders]);
        this.write({ kind: 'levels', ...at, clear, levels, due, lost });
      }
      for (const { side, price, quantity } of record.bbo) {
        this.write({ kind: 'bbo', ...at, side, price: text(price), quantity: text(quantity), due, lost });
      }
      const summaryHeard = summaryPsn === null || summaryPsn === psn || summaryPsn > verdict.brokenPsn;
      for (const trade of record.trades) {
        this.write({
          kind: 'trade',
          ...at,
          action: trade.action,
          price: text(trade.price),
          quantity: text(trade.quantity),
          aggressor: summaryHeard ? trade.aggressor : 'UNKNOWN',
          eventTime: text(trade.time),
          due,
          lost,
          // Another channel than the book's carries a wholesale trade, so it has no set place among the book's.
          late: verdict.late || trade.type === 'WHOLESALE',
        });
      }
    }
  }

  private describeWindow({ voided, resent }: TradeWindow, at: object): void {
    for (const [kind, trades] of Object.entries({ void: voided, resent })) {
      for (const { instrument, action, price, quantity, time } of trades) {
        const terms = { action, price: text(price), quantity: text(quantity), eventTime: text(time) };
        this.write({ kind, instrumentId: instrumentIdOf(instrument), ...at, ...terms });
      }
    }
  }

  private write(row: object): void {
    this.onLine(JSON.stringify(row));
  }
}
