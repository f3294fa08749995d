import type { InstrumentEvent, TradeReportEvent } from '@tickbridge/events';
import type { ChannelStatus, Datagram, FeedHandler, Handover, Instant, LineId, LinkEvent } from '@tickbridge/feed';
import type { MdgFeed } from '@tickbridge/optiq-mdg';
import { statesItsLength, type UtpFeed } from '@tickbridge/utp-md';
import { Corrections } from './corrections';

export type Protocol = 'mdg' | 'utp';

const isUtp = ({ instrumentId }: { instrumentId: string }): boolean => instrumentId.startsWith('utp:');

/** Every protocol's handler as one. They share a market, a log and the time. */
export class Feeds implements FeedHandler {
  readonly loadStandingData: MdgFeed['loadStandingData'];
  readonly corrections: Corrections;

  constructor(
    private readonly mdg: MdgFeed,
    private readonly utp: UtpFeed,
    /** The ids on whose configured lines UTP is heard. */
    private readonly utpIds: ReadonlySet<number>,
  ) {
    this.loadStandingData = mdg.loadStandingData.bind(mdg);
    this.corrections = new Corrections(mdg.corrections, utp.cancellations);
  }

  receive(datagram: Datagram, line?: LineId): boolean {
    if (line !== undefined)
      return this.utpIds.has(line.channel) ? this.toUtp(datagram, line) : this.toMdg(datagram, line);
    // Either may still know a damaged packet by where it goes.
    if (statesItsLength(datagram.bytes, datagram.start, datagram.end))
      return this.toUtp(datagram) || this.toMdg(datagram);
    return this.toMdg(datagram) || this.toUtp(datagram);
  }

  /** Takes what became of a connection to one of the exchange's servers. */
  hear(event: LinkEvent, now: Instant): void {
    this.utp.hear(event, now);
  }

  advance(now: Instant): void {
    this.mdg.advance(now);
    if (this.utp.active) this.utp.advance(now);
  }

  finish(): void {
    this.mdg.finish();
    this.utp.finish();
  }

  takeOver({ channels, books }: Handover): void {
    // The books may be readable only once.
    const handover = { channels, books: [...books] };
    this.mdg.takeOver(handover);
    this.utp.takeOver(handover);
  }

  status(): ChannelStatus[] {
    return [...this.mdg.status(), ...this.utp.status()];
  }

  learnInstrument(event: InstrumentEvent): void {
    (isUtp(event) ? this.utp : this.mdg).learnInstrument(event);
  }

  /** UTP never repeats a report. */
  learnReport(event: TradeReportEvent): void {
    if (!isUtp(event)) this.mdg.learnReport(event);
  }

  private toMdg(datagram: Datagram, line?: LineId): boolean {
    const taken = this.mdg.receive(datagram, line);
    if (taken && this.utp.active) this.utp.advance(datagram);
    return taken;
  }

  private toUtp(datagram: Datagram, line?: LineId): boolean {
    const taken = this.utp.receive(datagram, line);
    if (taken) this.mdg.advance(datagram);
    return taken;
  }
}
