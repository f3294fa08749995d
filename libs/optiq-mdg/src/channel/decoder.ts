import type { ChannelProgress, Epoch } from '@tickbridge/feed';
import { BookEditor, type Channel, type ChannelDecoder, type Emitter, type Reason } from '@tickbridge/market';
import { FRAME } from '@tickbridge/sbe';
import type { MessageMapper } from '../mapping';
import { NEWEST_VERSION } from '../mapping/codes/code-table';
import type { MessageContext } from '../mapping/message-context';
import { BASE_VERSION } from '../wire/codec';
import { EndOfDay, StartOfDay } from '../wire/generated/offsets';
import type { Packet } from '../wire/packet';
import { ChannelContext, SOURCE } from './channel-context';
import { MessageRouter, type Mapping } from './message-router';
import { isHousekeeping } from './numbering';
import { Prefetcher } from './prefetcher';
import { ShortTrades } from './short-trades';
import { SnapshotPolicy } from './snapshot-policy';

/** Reads the packets of one MDG channel. */
export class MdgDecoder implements ChannelDecoder<Packet> {
  readonly policy: SnapshotPolicy;
  lacksEndMarkers = false;
  private readonly realtime: Stream;
  /** It leaves books and statuses to the snapshot. */
  private readonly late: Stream;
  private readonly prefetcher: Prefetcher;
  private nextLate = 0;
  private dayStarted = false;

  constructor(
    private readonly channel: Channel<Packet>,
    private readonly mapper: MessageMapper,
  ) {
    const { books, emitter } = channel;
    this.policy = new SnapshotPolicy(channel, (draft) => this.mapping('snapshot', emitter, draft.emitter));
    this.prefetcher = new Prefetcher(books, channel.setting.market.numberedBy(SOURCE), mapper.catalogue);
    this.realtime = this.stream('realtime', emitter, new BookEditor(books));
    this.late = this.stream('late', channel.late, null);
  }

  apply(packet: Packet, epoch: Epoch): number {
    const { channel, policy } = this;
    const { emitter, health } = channel;
    const { router } = this.realtime;
    this.lacksEndMarkers = packet.of2017;
    this.prefetcher.read(packet);
    let place = 0;
    for (let frame = packet.start; frame < packet.end; frame = packet.after(frame), place++) {
      const templateId = packet.templateAt(frame);
      emitter.beginMessage(packet.sequence, place);
      if (!router.begin(packet, frame, templateId)) {
        health.unknownMessage(templateId);
      } else if (isHousekeeping(templateId)) {
        this.onHousekeeping(packet, templateId, epoch);
      } else {
        if (epoch.ended) channel.enter('OPEN');
        router.apply(packet, frame, templateId, policy.isCovered(emitter.message.marketSequence));
      }
    }
    const version = packet.view.getUint16(packet.start + FRAME.version, true);
    if (version > NEWEST_VERSION && !packet.of2017) health.unknownCode('schema version', version);
    if (version < BASE_VERSION && !packet.of2017) {
      const text = `its schema version is below ${BASE_VERSION}, and is read as ${BASE_VERSION} by its lengths`;
      health.warn('old version', text);
    }
    policy.afterPacket();
    return place;
  }

  applyLate(packet: Packet, epoch: Epoch): void {
    const { router, trades, context } = this.late;
    if (packet.sequence !== this.nextLate) trades.forgetSummaries();
    this.nextLate = packet.sequence + 1;
    for (let frame = packet.start, place = 0; frame < packet.end; frame = packet.after(frame), place++) {
      const templateId = packet.templateAt(frame);
      this.channel.late.beginMessage(packet.sequence, place);
      if (router.begin(packet, frame, templateId)) router.apply(packet, frame, templateId, true);
    }
    this.mapper.reports.edges.noteLatePacket(epoch, context);
  }

  onLoss(reason: Reason): void {
    this.realtime.trades.forgetSummaries();
    if (reason === 'NEW_DAY') this.dayStarted = false;
    else if (reason !== 'INCONSISTENT') {
      this.realtime.context.expectLate();
      this.mapper.reports.edges.noteLoss(this.realtime.context);
    }
  }

  onTakeOver(progress: ChannelProgress | undefined): void {
    if (progress !== undefined) this.mapper.reports.edges.takeOver(progress, this.realtime.context);
  }

  private onHousekeeping(packet: Packet, templateId: number, epoch: Epoch): void {
    const { channel } = this;
    const { message } = channel.emitter;
    message.rebroadcast = false;
    message.eventTime.copy(message.sendTime);
    if (templateId === StartOfDay.templateId) {
      if (packet.sequence === 1 && epoch.number === 0) channel.books.beginDay();
      if (!this.dayStarted) channel.health.relay({ action: 'START_OF_DAY' });
      this.dayStarted = true;
      return;
    }
    this.policy.lastHeard.copy(message.marketSequence);
    if (templateId !== EndOfDay.templateId || epoch.ended) return;
    channel.enter('CLOSED');
    channel.health.relay({ action: 'END_OF_DAY' });
  }

  private stream(kind: MessageContext['source'], emitter: Emitter, editor: BookEditor | null): Stream {
    const trades = new ShortTrades(emitter, this.mapper);
    const mapping = this.mapping(kind, emitter);
    const router = new MessageRouter(emitter.message, { books: this.channel.books, editor, trades, mapping });
    return { router, trades, context: mapping.context };
  }

  /** `source` holds the message in hand, where that is not the emitter through which it is published. */
  private mapping(kind: MessageContext['source'], emitter: Emitter, source = emitter): Mapping {
    const { books, health, arbiter, setting } = this.channel;
    const parts = { books, health, freshness: this.policy.freshness, epoch: () => arbiter.current };
    return { mapper: this.mapper, context: new ChannelContext(kind, setting.market, emitter, source.message, parts) };
  }
}

/** The way of real time's messages, or of the late ones. */
interface Stream {
  readonly router: MessageRouter;
  readonly trades: ShortTrades;
  readonly context: MessageContext;
}
