import { reading } from './reading';

// prettier-ignore
export const UTP_READINGS = [
  reading('framing', 'A reader steps by the sizes on the wire. Only flag 17 is compression: the header is plain, the body is one zlib stream, and the length is the packed one.', ['packets']),
  reading('sizes', 'In 247, 537, 545 and 555 the fields win over the stated sizes, and a field beyond the size on the wire is null.'),
  reading('odd fields', "555 has two fields at offset 416, and 531's MarketImbalance is signed."),
  reading('dates', 'A stamp has none: the send time is in the week nearest to the receive time, and the event time in the day nearest to that.'),
  reading('times', 'Those written HHMMSS are UTC.', ['timetables']),
  reading('scales', "Each message's own holds.", ['channels', 'ticks']),
  reading('resets', "A reset's copies within 100 ms are one. The day's first gives empty books if it comes before 09:00 in Paris, or before 06:20 if it had to be fetched.", ['changes', 'snapshots'], ['restarted']),
  reading('the end of the day', "It is silence, after the evening's 555s or from 22:55 in Paris."),
  reading('quotas', "A UTC day has 1,000 retransmission requests, not 1,000 packets, and 100 refreshes, not 1,000."),
  reading('retransmitted packets', "The server may stamp one anew. It is then taken if the packet before the gap is the one that we heard, or its SourceTime is before the gap's end."),
  reading('AggregatedVolume', 'It is the level after the message, except for market orders, and may be 0 on additions.', ['changes']),
  reading('Y', 'Outside a bracket, it says that the orders of its book may be dead.'),
  reading('refreshes', "A refresh's orders are Ys, what it omits is empty, and its trades are old. Its service is the real-time one plus 100.", ['snapshots']),
  reading('quote slots', 'Nothing shifts by itself, so a packet is applied whole. Size 0 is an empty side.', ['snapshots', 'channels'], ['byLevel']),
  reading('market orders', 'Types 1, K, X and O have no price, whatever the field holds. Market and at-opening orders add up to one level.', ['channels'], ['marketOrder']),
  reading('M', 'It may change the price and the priority too.', ['changes', 'snapshots', 'channels'], ['modified']),
  reading('P', "On Qatar's market, a price's orders may be ranked by origin, in an order that is not given."),
  reading('231', 'B and E may come at any time, for part of the market. A book is emptied at its first Y, and one that is left out stands.', ['changes', 'snapshots', 'channels'], ['retransmitted']),
  reading('trades', 'They never change a book, and a trade is the same if its instrument, number and time are.', ['statistics']),
  reading("a class's state", 'An instrument whose 505 has a blank state follows its class.', ['phases'], ['inherited']),
];
