import type { Gap, Epoch } from '@tickbridge/feed';
import type { Channel } from '@tickbridge/market';
import { LIMITS } from '../servers/limits';
import type { Servers } from '../servers/servers';
import { MESSAGES } from '../wire/codec';
import { Packet } from '../wire/packet';
import { sourceMillisOf } from '../wire/times';
import { renumber } from './epochs';
import type { ResetArbiter } from './reset-arbiter';

/** Asks the retransmission server for a gap, and makes sure that what comes is of the right epoch. */
export function fillGap(
  channel: Channel<Packet>,
  servers: Servers,
  gap: Gap<Packet>,
  epoch: Epoch,
  isWorthIt: () => boolean,
): void {
  const { setting } = channel;
  const { id, lines } = channel.plan;
  const arbiter = channel.arbiter as ResetArbiter;
  const followingMillis = gap.following.sendMillis;
  // The server knows only the present numbering. The packet before the gap, which we have, shows if that is ours.
  const first = Math.max(gap.before === null ? gap.first : gap.first - 1, gap.last - LIMITS.cachedPackets + 1);
  let numbering: 'unproven' | 'ours' | 'other' = 'unproven';
  /** Stamped anew, with no time in their messages, so only a later packet can vouch for them. */
  const undated: Buffer[] = [];

  const fill = (bytes: Buffer, packet: Packet): void => {
    const restamped = packet.sendMillis > followingMillis;
    if (restamped) {
      const made = madeMillisOf(packet);
      if (numbering === 'unproven' && made === null) return void undated.push(Buffer.from(bytes));
      if (numbering === 'unproven' && made !== null && made > followingMillis) {
        numbering = 'other';
        return warnOfUnplaced(channel, packet);
      }
      numbering = 'ours';
      packet.sendMillis = Math.min(Math.max(made ?? Infinity, startOf(channel, epoch)), followingMillis);
    }
    setting.options.onRetransmitted?.({ ...setting.instant, ...lines[0], bytes, start: 0, end: bytes.length });
    // A late starter's first packets may show that the numbers which the group has published were used again.
    if (epoch.joinedLate && !restamped) renumber(channel, epoch, packet);
    arbiter.accept(packet, epoch, setting.nowMillis);
    if (numbering === 'ours') for (const each of undated.splice(0)) take(each);
  };
  const compare = (packet: Packet): void => {
    const isLater = packet.sendMillis > followingMillis;
    // A reset has nothing but its stamp to be known by.
    if (packet.isReset && isLater) return;
    if (packet.isReset ? packet.sendMillis <= epoch.firstSendMillis : packet.fingerprint === gap.before) {
      numbering = 'ours';
    } else if (isLater && (madeMillisOf(packet) ?? Infinity) > followingMillis) {
      numbering = 'other';
      warnOfUnplaced(channel, packet);
    } else if ((isLater ? followingMillis : packet.sendMillis) > epoch.renumberedMillis) {
      // A reset that the group has shown us is counted already.
      numbering = 'other';
      packet.sendMillis = Math.min(packet.sendMillis, followingMillis);
      arbiter.restartBefore(packet, setting.nowMillis);
    }
  };
  const take = (bytes: Buffer): void => {
    const packet = new Packet();
    packet.readHeader(bytes, 0, bytes.length, setting.instant);
    const fault = packet.open();
    if (fault !== null) channel.onCorrupt(`in a retransmission, ${fault}`);
    if (fault !== null && packet.sequence < gap.first) numbering = 'other';
    if (fault !== null || numbering === 'other' || epoch !== arbiter.current) return;
    if (packet.channel !== id || packet.sequence < first || packet.sequence > gap.last) return;
    if (packet.sequence >= gap.first) fill(bytes, packet);
    else compare(packet);
  };
  const wanted = (from: number, to: number): boolean =>
    numbering !== 'other' &&
    epoch === arbiter.current &&
    isWorthIt() &&
    arbiter.lacks(Math.max(from, gap.first), to, epoch);
  // At a late start the newest packets are the ones that nobody has published, and they outdate the older ones' state.
  servers.retransmit({ service: id, first, last: gap.last, newestFirst: gap.first === 1, wanted, take });
}

/** Takes a packet that a capture shows the retransmission server to have sent, as if it had come on line A. */
export function takeCaptured(channel: Channel<Packet>, packet: Packet): void {
  const epoch = channel.arbiter.current;
  if (epoch === null) return;
  packet.line = 0;
  if (packet.sendMillis <= epoch.highestMillis) return channel.receive(packet);
  // The server may stamp it anew, and then its messages must show that it is older.
  const made = madeMillisOf(packet);
  if (made === null || made > epoch.highestMillis || packet.sequence > epoch.highest)
    return warnOfUnplaced(channel, packet);
  packet.sendMillis = made;
  channel.arbiter.accept(packet, epoch, channel.setting.nowMillis);
}

/** As far as is known. A trade that is sent again after a reset was made before it, but its packet must not seem to be. */
function startOf({ setting, plan }: Channel<Packet>, epoch: Epoch): number {
  if (!epoch.joinedLate) return epoch.firstSendMillis;
  const runs = setting.options.publishedRuns?.(plan.id, epoch.tradingDay);
  return runs?.find((run) => run.epoch === epoch.number)?.sent?.from ?? 0;
}

function warnOfUnplaced({ health }: Channel<Packet>, { sequence }: Packet): void {
  health.warn(
    'unplaced',
    `retransmitted packet ${sequence} is left out: it may follow a reset that the lines have not shown`,
  );
}

/** When the engine made an open packet's last message. Null if none says. */
function madeMillisOf(packet: Packet): number | null {
  let made: number | null = null;
  for (let at = packet.start; at < packet.end; at = packet.after(at)) {
    const time = MESSAGES.get(packet.typeAt(at))?.layout.decode(packet.bytes, at, packet.after(at)).sourceTime;
    if (typeof time === 'number' && time > 0) made = Math.max(made ?? 0, sourceMillisOf(time, packet.sendMillis));
  }
  return made;
}
