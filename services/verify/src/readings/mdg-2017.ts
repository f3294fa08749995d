import { ANY_VIEW, OTHER_VIEWS, reading } from './reading';

// prettier-ignore
export const MDG_2017_READINGS = [
  reading('schema', 'The schema id is 0, as today, and the version is below 100.', ['packets']),
  reading('group headers', 'The length of an entry comes before the count, as today.', ['packets']),
  reading('groups', 'They begin at EMM (1007, 1014), Leg Symbol Index (1012), Phase Time (1006), Symbol Index (1002), and the type field (1001, 1003, 1005, 1009).', ['packets', 'bbo']),
  reading('nulls', "They are SBE's defaults. A trading mode or a trade qualifier with every bit set is null."),
  reading('variations', 'Variation Last Price in 2009 is a signed 64-bit integer, though its range is given as 32 bits.'),
  reading('restart count', "The morning's is 1."),
  reading('orders', 'An order is known by its reference number, and a change may give it a new price.', ['changes', ...OTHER_VIEWS], ['modified']),
  reading('priorities', 'The order priority is a time, and a change with none keeps the old one.', ['snapshots'], ['modified']),
  reading('crosses', 'An order whose side is Cross cannot rest.'),
  reading('retransmitted books', "A book is whole at its first change that is no rebroadcast, or at the channel's first packet after a second with no retransmission.", ANY_VIEW, ['retransmitted']),
  reading('clears', "A book's first clear of the day withdraws its collars and implied prices, and any other leaves them."),
  reading('internalisers', "An internaliser's levels make no book, and a clear under EMM 50 is theirs."),
  reading('wholesale trades', 'They come as 1001 and as 1004.', ['reports'], ['wholesale']),
  reading('hidden quantities', 'Such a trade is one of its own, and repeats no conventional one.', ['reports', 'statistics'], ['hidden']),
  reading('trade retransmissions', "A window voids the trades of its instrument and EMM, or the channel's where it names no instrument.", ['reports'], ['resent']),
  reading('states', "Instrument State is today's book state.", ['phases']),
  reading("a contract's status", 'An outright follows it, except while its own is halted or suspended. A strategy inherits none.', ['phases'], ['inherited']),
  reading('timetables', 'A timetable counts seconds from midnight UTC.', ['timetables']),
  reading('strikes', 'A strike has the price decimals, of the instrument or of its contract.'),
  reading("a contract's tick", 'It is Tick Size Numerator over Tick Size Denominator.', ['ticks'], ['derivative']),
  reading('standing-data files', "They have today's names.", ['files']),
];
