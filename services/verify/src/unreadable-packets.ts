import type { ChannelStatus } from '@tickbridge/feed';
import { entryOf, type Evidence } from './evidence';

/** Lines damage far fewer packets than this, so such a share is misread. */
const UNREADABLE = { share: 0.05, least: 10 };
/** The other line's copy of a packet comes within so many others. */
const KEPT = 10_000;

/** Tells packets that we misread from those that a line has damaged. */
export class UnreadablePackets {
  /** The line on which each of the latest came. */
  private readonly lines = new Map<string, number>();
  /** By channel, the packets that failed in one way on two lines. */
  private readonly twins = new Map<number, { count: number; first: string }>();

  constructor(private readonly evidence: Evidence) {}

  add(channel: number, sequence: number, line: number, fault: string): void {
    const { lines, twins } = this;
    const key = `${channel} ${sequence} ${fault}`;
    if ((lines.get(key) ?? line) !== line)
      entryOf(twins, channel, () => ({ count: 0, first: `${sequence}: ${fault}` })).count++;
    if (lines.size >= KEPT) lines.clear();
    lines.set(key, line);
  }

  /** Damage seldom strikes both copies, so where most come in pairs they are misread, however few they are. */
  check({ id: channel, packets, corruptPackets }: ChannelStatus): void {
    const differ = (what: string, count: number): void =>
      this.evidence.differ('packets', 0, { instrumentId: null, emm: null, channel, time: null, what }, count);
    const twins = this.twins.get(channel);
    this.evidence.agree('packets', channel, 0, packets);
    if (twins !== undefined && 2 * twins.count > corruptPackets / 2)
      differ(`neither line's copy can be read of packets such as ${twins.first}`, twins.count);
    else if (corruptPackets >= Math.max(UNREADABLE.least, packets * UNREADABLE.share))
      differ('more packets cannot be read than damage on the lines explains', corruptPackets);
  }
}
