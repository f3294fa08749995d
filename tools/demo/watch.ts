import { type Book, findInstruments, getBook, type InstrumentEvent } from '@tickbridge/client';
import type { ChannelStatus } from '@tickbridge/feed';

const ANSWER_MILLIS = 5_000;
const RATE_WINDOW_MILLIS = 3_000;

export interface Readiness {
  ready: boolean;
  reasons: string[];
  channels: ChannelStatus[];
}

export interface View {
  book: Book | null;
  instrument: InstrumentEvent | undefined;
  channels: ChannelStatus[];
  packetsPerSecond: number;
  messagesPerSecond: number;
  /** What is wrong at the moment, if anything. */
  trouble: string | null;
}

export async function askReadiness(url: string, name = 'ingest'): Promise<Readiness> {
  try {
    const response = await fetch(`${url}/readyz`, { signal: AbortSignal.timeout(ANSWER_MILLIS) });
    return (await response.json()) as Readiness;
  } catch {
    return { ready: false, reasons: [`${name} does not answer`], channels: [] };
  }
}

export function total(
  channels: ChannelStatus[],
  count: 'packets' | 'messages' | 'gaps' | 'books' | 'staleBooks',
): number {
  return channels.reduce((sum, channel) => sum + channel[count], 0);
}

/** Looks at the running system from outside, as any user can: the book through the client, the counts over HTTP. */
export class Watch {
  private readonly samples: { at: number; packets: number; messages: number }[] = [];
  private instrument: InstrumentEvent | undefined;

  constructor(
    private readonly ingestUrl: string,
    private readonly redisUrl: string,
    private readonly instrumentId: string,
  ) {}

  async look(): Promise<View> {
    const { channels, reasons } = await askReadiness(this.ingestUrl);
    const rates = this.rates(channels);
    const servers = { redis: { url: this.redisUrl } };
    let book: Book | null = null;
    try {
      this.instrument ??= (await findInstruments(servers, this.instrumentId)).at(0);
      book = await getBook(servers, this.instrumentId);
    } catch (error) {
      reasons.push((error as Error).message);
    }
    return { book, instrument: this.instrument, channels, ...rates, trouble: reasons.join('; ') || null };
  }

  private rates(channels: ChannelStatus[]): Pick<View, 'packetsPerSecond' | 'messagesPerSecond'> {
    const { samples } = this;
    const now = { at: performance.now(), packets: total(channels, 'packets'), messages: total(channels, 'messages') };
    if (channels.length === 0) samples.length = 0;
    while (samples.length > 1 && now.at - samples[0].at > RATE_WINDOW_MILLIS) samples.shift();
    const then = samples.at(0);
    if (channels.length > 0) samples.push(now);
    const rate = (count: 'packets' | 'messages'): number =>
      then ? Math.round(((now[count] - then[count]) * 1000) / (now.at - then.at)) : 0;
    return { packetsPerSecond: rate('packets'), messagesPerSecond: rate('messages') };
  }
}
