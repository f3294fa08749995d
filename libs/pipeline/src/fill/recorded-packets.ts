import type { PacketRange } from '@tickbridge/events';
import type { Doubt } from '@tickbridge/trades';

type Numbering = Pick<PacketRange, 'channel' | 'tradingDay' | 'epoch'>;

/** Which packets the recordings have. Unlike a ledger, it forgets no hole. */
export class RecordedPackets {
  private readonly runs = new Map<string, { ranges: [first: number, last: number][]; end?: number }>();

  add({ first, last, ...numbering }: PacketRange): void {
    const { ranges } = this.runOf(numbering);
    const latest = ranges.at(-1);
    if (latest?.[1] === first - 1) latest[1] = last;
    else ranges.push([first, last]);
  }

  noteEndOfDay(packet: Numbering & { packet: number }): void {
    this.runOf(packet).end = packet.packet;
  }

  /** The doubt's last packet, if every one of its packets is here. */
  clears({ channel, epoch, firstPacket, lastPacket }: Doubt, tradingDay: number): number | null {
    const { ranges, end } = this.runOf({ channel, tradingDay, epoch });
    const last = lastPacket === null ? end : Number(lastPacket);
    if (firstPacket === null || last === undefined) return null;
    let next = Math.min(Number(firstPacket), last);
    for (const range of ranges.sort((a, b) => a[0] - b[0])) if (range[0] <= next) next = Math.max(next, range[1] + 1);
    return next > last ? last : null;
  }

  private runOf({ channel, tradingDay, epoch }: Numbering): { ranges: [number, number][]; end?: number } {
    const key = `${channel} ${tradingDay} ${epoch}`;
    const run = this.runs.get(key) ?? { ranges: [] };
    this.runs.set(key, run);
    return run;
  }
}
