import { problemOf, Refusal } from '../api/refusal';
import { parse, StreamRequest } from '../api/requests';
import type { StreamMessage } from '../api/shapes';
import type { Report } from '../fault-log';
import type { Limits } from '../limits';
import type { MarketView } from '../market/market-view';
import type { SharedBook } from '../market/shared-book';
import { type Connection, Link } from './link';
import { Subscription } from './subscription';

interface Slot {
  subscription: Subscription;
  /** Null while it is being looked for. */
  book: SharedBook | null;
}

export type StreamedMarket = Pick<MarketView, 'books' | 'locate' | 'remember' | 'recentTrades'>;

/** One WebSocket's requests and subscriptions. */
export class StreamClient {
  private readonly link: Link;
  private readonly slots = new Map<string, Slot>();
  /** Those with news, the longest waiting first, so that a busy book cannot starve another. */
  private readonly due = new Set<Slot>();
  private waking = false;

  constructor(
    connection: Connection,
    private readonly market: StreamedMarket,
    private readonly limits: Limits,
    private readonly report: Report,
  ) {
    this.link = new Link(connection, limits, {
      onRequest: (text) => void this.answer(text),
      onRoom: () => this.flush(),
      onDropped: (why) => report('client', `dropped a client: ${why}`),
    });
    connection.socket.on('close', () => [...this.slots.keys()].forEach((id) => this.release(id)));
  }

  private wake(): void {
    if (this.waking) return;
    this.waking = true;
    setImmediate(() => {
      this.waking = false;
      this.flush();
    });
  }

  private flush(): void {
    for (const slot of this.due) {
      if (this.link.congested) return;
      this.due.delete(slot);
      if (slot.book !== null) for (const message of slot.subscription.messages(slot.book)) this.link.send(message);
    }
  }

  private async answer(text: string): Promise<void> {
    let id: string | null = null;
    try {
      const json = parseJson(text);
      if (typeof json?.id === 'string') id = json.id;
      const request = parse(StreamRequest, json);
      if (request.type === 'subscribe') return await this.subscribe(request);
      if (!this.release(request.id)) throw new Refusal('not_found', 'there is no subscription with this id');
      this.send({ id: request.id, type: 'unsubscribed' });
    } catch (error) {
      this.send({ id, type: 'error', ...problemOf(error, (fault) => this.report('request', fault)) });
    }
  }

  private async subscribe(request: Extract<StreamRequest, { type: 'subscribe' }>): Promise<void> {
    const { id } = request;
    const { slots, limits, market } = this;
    if (slots.has(id)) throw new Refusal('bad_request', 'id: is in use; unsubscribe first');
    if (slots.size >= limits.subscriptions) {
      throw new Refusal('limit', `a client may have ${limits.subscriptions} subscriptions`);
    }
    const wake = (): void => {
      this.due.add(slot);
      this.wake();
    };
    const subscription = new Subscription(request, limits.waitingTrades, {
      wake,
      flush: () => this.flush(),
    });
    const slot: Slot = { subscription, book: null };
    slots.set(id, slot);
    try {
      const { instrumentId, emm, emms, instrument } = await market.locate(request.instrumentId, request.emm);
      if (slots.get(id) !== slot) return;
      slot.book = market.books.watch({ instrumentId, emm }, subscription);
      market.remember(slot.book, emms);
      this.send({ id, type: 'subscribed', instrumentId, emm, emms, instrument });
      const recent = market.recentTrades(slot.book.name);
      if (recent !== null) subscription.replaceTrades(recent);
      wake();
    } catch (error) {
      if (slots.get(id) !== slot) return;
      this.release(id);
      throw error;
    }
  }

  private release(id: string): boolean {
    const slot = this.slots.get(id);
    if (slot === undefined) return false;
    if (slot.book !== null) this.market.books.leave(slot.book, slot.subscription);
    this.due.delete(slot);
    return this.slots.delete(id);
  }

  private send(message: StreamMessage): void {
    this.link.send(JSON.stringify(message));
  }
}

function parseJson(text: string): { id?: unknown } | null {
  try {
    return JSON.parse(text) as { id?: unknown } | null;
  } catch {
    throw new Refusal('bad_request', 'the message is not JSON');
  }
}
