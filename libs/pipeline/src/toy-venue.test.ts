/** A whole venue, as docs/adding-a-venue.md describes it. It has its wire and its decoder, and one entry in the table. */
import { channelKeys } from '@tickbridge/config';
import { BatchCursor, decodeEvent, Int64, TOPICS } from '@tickbridge/events';
import { BookEditor, Feed, MAIN, RecoveryPolicy } from '@tickbridge/market';
import { Pipeline } from './pipeline';

jest.mock('@tickbridge/venues', () => ({ VENUES: [...jest.requireActual('@tickbridge/venues').VENUES, toyVenue()] }));

const [HEADER, MESSAGE] = [16, 4];
/** A message is four bytes: one of these, and three numbers. */
const [OPEN, BID, START, END] = [1, 2, 3, 4];

/** `T`, the restart count, the channel, the packet's number and its send time in milliseconds; then the messages. */
class ToyPacket {
  namedDay = null;
  flags = 0;
  start = HEADER;
  sendTime = new Int64();
  receiveTime = new Int64();

  readHeader(bytes, start, end, received) {
    if (end - start < HEADER) return false;
    this.bytes = bytes.subarray(start, end);
    this.end = this.footprint = end - start;
    this.restarts = this.bytes[1];
    this.channel = this.bytes.readUInt16BE(2);
    this.sequence = this.bytes.readUInt32BE(4);
    this.sendMillis = Number(this.bytes.readBigInt64BE(8));
    this.sendTime = Int64.of(BigInt(this.sendMillis) * 1_000_000n);
    this.receiveTime = new Int64().setTime(received.seconds, received.nanos);
    return true;
  }

  open() {
    return this.bytes[0] === 0x54 && this.end % MESSAGE === 0 ? null : 'it is no toy';
  }

  isRecognised() {
    return this.open() === null;
  }

  keep() {
    return Object.assign(new ToyPacket(), this, { bytes: Buffer.from(this.bytes) });
  }

  after(at) {
    return at + MESSAGE;
  }

  messages() {
    return Array.from({ length: (this.end - HEADER) / MESSAGE }, (_, place) => HEADER + place * MESSAGE);
  }
}

function applyBid(editor, packet, at) {
  const [type, symbol, priceLow, quantityLow] = packet.bytes.subarray(at);
  if (type !== BID) return;
  const level = { priceHigh: 0, priceLow, quantityHigh: 0, quantityLow, orders: 1 };
  editor.setLevel(editor.books.listing(symbol, 1), MAIN, 0, level);
  editor.endMessage();
}

class ToyPolicy extends RecoveryPolicy {
  draft(books, snapshot) {
    const editor = new BookEditor(books);
    return {
      read: (packet, at) => applyBid(editor, packet, at),
      catchUp(queue) {
        for (const packet of queue)
          if (packet.sequence > snapshot.last) for (const at of packet.messages()) applyBid(editor, packet, at);
      },
    };
  }
}

class ToyFeed extends Feed {
  constructor(venue, market, options) {
    super(venue, new ToyPacket(), market, options);
    this.start();
  }

  decoderOf(channel) {
    const { emitter, books, recovery } = channel;
    const editor = new BookEditor(books);
    return {
      policy: new ToyPolicy(channel),
      apply(packet) {
        for (const [place, at] of packet.messages().entries()) {
          emitter.beginMessage(packet.sequence, place);
          emitter.message.eventTime.copy(packet.sendTime);
          if (packet.bytes[at] === OPEN) recovery.beginDay();
          applyBid(editor, packet, at);
        }
        return packet.messages().length;
      },
      applyLate() {},
    };
  }
}

function toyVenue() {
  return {
    name: 'toy',
    title: 'Toy',
    source: 'toy',
    countsRestarts: true,
    stampMillis: 1,
    packet: () => new ToyPacket(),
    recognises: (bytes, start) => bytes[start] === 0x54,
    snapshotEdge({ bytes, sendTime }, at) {
      if (bytes[at] !== START && bytes[at] !== END) return null;
      return { starts: bytes[at] === START, last: BigInt(bytes[at + 1]), time: sendTime.toBigInt() };
    },
    printer: () => ({
      print: (packet, onMessage) => packet.messages().forEach((at) => onMessage(packet.bytes[at], null)),
    }),
    open(market, options) {
      return new ToyFeed(this, market, options);
    },
  };
}

const [CHANNEL, SNAPSHOTS] = [1, 2];
const linesAt = (port) => ['239.255.0.1', '239.255.0.2'].map((group) => ({ group, port }));

/** The exchange's side, and a consumer's. */
class Day {
  now = Date.UTC(2026, 0, 5, 9);
  restarts = 0;
  numbers = { [CHANNEL]: 0, [SNAPSHOTS]: 0 };
  requests = [];
  events = [];

  constructor({ discover = false, ...config } = {}) {
    const written = { protocol: 'toy', id: '1', lines: linesAt('1'), snapshot: { id: '2', lines: linesAt('2') } };
    const write = (batch) => {
      for (const cursor = new BatchCursor(batch); cursor.next();)
        this.events.push(decodeEvent(TOPICS[cursor.topic].topic, cursor.value()));
    };
    this.pipeline = new Pipeline(
      { write },
      {
        config: { channels: channelKeys.channels.parse(discover ? [] : [written]), ...config },
        discover,
        onRequest: ({ action }) => this.requests.push(action),
      },
    );
    this.send([[OPEN], [BID, 7, 10, 5]]);
  }

  get instant() {
    return { seconds: Math.floor(this.now / 1000), nanos: (this.now % 1000) * 1e6 };
  }

  send(messages, lines = [0, 1], channel = CHANNEL) {
    const bytes = Buffer.alloc(HEADER + messages.length * MESSAGE);
    bytes.set([0x54, this.restarts, 0, channel]);
    bytes.writeUInt32BE(++this.numbers[channel], 4);
    bytes.writeBigInt64BE(BigInt(++this.now), 8);
    messages.forEach((message, place) => bytes.set(message, HEADER + place * MESSAGE));
    const datagram = { ...this.instant, bytes, start: 0, end: bytes.length, port: channel };
    for (const line of lines) this.pipeline.feed.receive({ ...datagram, address: 0xefff_0001 + line });
    return this;
  }

  /** Real time then passes it. */
  snapshot(messages, last = this.numbers[CHANNEL]) {
    return this.send([[START, last], ...messages, [END, last]], [0, 1], SNAPSHOTS).send([]);
  }

  wait(millis) {
    for (const until = this.now + millis; this.now < until; this.now += 10) this.pipeline.feed.advance(this.instant);
    return this;
  }

  /** What has been published since the last call, but for heartbeats and news of the lines. */
  news() {
    this.pipeline.log.flush();
    return this.events.splice(0).flatMap(({ instrumentId, action, reason, levels, state }) => {
      if (levels === undefined) return /HEARTBEAT|LINE_/.test(action) ? [] : `${action} ${state}`;
      return [instrumentId, action, reason ?? [], levels.map((at) => `${at.quantity}@${at.price}`)].flat().join(' ');
    });
  }
}

function openDay(config) {
  const day = new Day(config);
  expect(day.news()).toEqual(['toy:7 IMAGE INITIAL 5@10']);
  return day;
}

describe('a toy venue gets from the engine', () => {
  it.each([false, true])('each packet once, from whichever line has it (discovered: %s)', (discover) => {
    const day = openDay({ discover })
      .send([[BID, 7, 11, 1]], [1])
      .send([[BID, 7, 12, 2]], [0])
      .send([[BID, 7, 13, 3]]);
    expect(day.wait(500).news()).toEqual(['toy:7 UPDATE 1@11', 'toy:7 UPDATE 2@12', 'toy:7 UPDATE 3@13']);
  });

  it('a GAP, STALE books, and a recovery from the first snapshot that reaches its queue', () => {
    const day = openDay()
      .send([[BID, 7, 11, 1]], [])
      .send([[BID, 7, 12, 2]]);
    expect(day.wait(300).news()).toEqual(['toy:7 STALE GAP', 'GAP RECOVERING']);
    expect(day.requests.at(-1)).toBe('join');
    expect(day.snapshot([[BID, 7, 10, 5]], 1).news()).toEqual([]);
    // prettier-ignore
    day.snapshot([[BID, 7, 10, 5], [BID, 7, 11, 1]], 2);
    expect(day.news()).toEqual(['toy:7 IMAGE RECOVERY 2@12 1@11 5@10', 'RECOVERY LIVE']);
    expect(day.requests.at(-1)).toBe('leave');
  });

  it('STALE books in a silence, and the same books back if nothing was lost', () => {
    const day = openDay();
    expect(day.wait(5100).news()).toEqual(['toy:7 STALE SILENCE', 'SILENT SILENT']);
    expect(day.send([]).news()).toEqual(['toy:7 IMAGE RESUMED 5@10']);
  });

  it('a new epoch and a recovery at a restart', () => {
    const day = Object.assign(openDay(), { restarts: 1, numbers: { [CHANNEL]: 0, [SNAPSHOTS]: 0 } });
    expect(day.send([]).wait(300).news()).toEqual(['toy:7 STALE RESTART', 'RESTART RECOVERING']);
    expect(day.snapshot([[BID, 7, 9, 9]]).news()).toEqual(['toy:7 IMAGE RECOVERY 9@9', 'RECOVERY LIVE']);
    expect(day.pipeline.feed.status()).toMatchObject([{ id: CHANNEL, epoch: 1, state: 'LIVE' }]);
  });

  it('audits, which replace a book only if it differs', () => {
    const day = openDay({ auditInterval: 1000 });
    expect(
      day
        .wait(1100)
        .snapshot([[BID, 7, 10, 5]])
        .news(),
    ).toEqual(['AUDIT LIVE']);
    expect(
      day
        .wait(1100)
        .snapshot([[BID, 7, 10, 6]])
        .news(),
    ).toEqual(['toy:7 IMAGE AUDIT 6@10', 'AUDIT LIVE']);
    expect(day.pipeline.feed.status()).toMatchObject([{ audits: 2, auditDifferences: 1 }]);
  });
});

describe('the engine stops a venue that would publish', () => {
  const channelOf = (day) => day.pipeline.feed.all.at(-1).channels.get(CHANNEL);

  it('an UPDATE after a STALE', () => {
    const day = openDay();
    const { books } = channelOf(day);
    books.publisher.stale(books.first(7).main, 'CLEAR');
    expect(() => day.send([[BID, 7, 11, 1]])).toThrow(
      'channel 1: a broken invariant stops the feed: no UPDATE follows',
    );
  });

  it('a packet twice', () => {
    const day = openDay();
    channelOf(day).arbiter.current.next = day.numbers[CHANNEL]--;
    expect(() => day.send([])).toThrow('each packet is applied or lost once');
  });

  it('an epoch that falls', () => {
    const channel = channelOf(openDay());
    const { current } = channel.arbiter;
    expect(() => channel.onEpoch(current, { ...current, number: 1 })).toThrow("a day's epochs rise");
  });

  it('the end of a day that it has not heard', () => {
    expect(() => channelOf(openDay().wait(5100)).enter('CLOSED')).toThrow('CLOSED does not follow SILENT');
  });
});
