import { listOf, oneOf, optional, required, type TopicDefinition } from '../codegen/fields';

export const FEED: TopicDefinition = {
  topic: 'feed',
  name: 'Feed',
  nature: 'fact',
  doc: 'The health of one channel, keyed by channel:<id>.',
  fields: [
    required(
      'action',
      oneOf(
        'HEARTBEAT',
        'START_OF_DAY',
        'END_OF_DAY',
        'LINE_UP',
        'LINE_DOWN',
        'GAP',
        'RECOVERY',
        'RESTART',
        'SILENT',
        'AUDIT',
        'INCONSISTENT',
        'OVERLAP',
        'TRADE_RETRANSMISSION_START',
        'TRADE_RETRANSMISSION_END',
        'TRADES_CORRECTED',
        'DROPPED',
        'TAKEOVER',
        'SHUTDOWN',
        'STALL',
        'FILLED',
        'RESUMED',
      ),
      'What happened. STALL: the publisher itself did not run between fromTime and untilTime. ' +
        'FILLED: a recording has given the trades that were in doubt under the same epoch, packets and times; with no untilTime, those of the rest of the day. It says nothing of books. ' +
        'RESUMED: the same publisher goes on after a fill, and its books stand.',
    ),
    required(
      'state',
      oneOf('WAITING', 'LIVE', 'RECOVERING', 'SILENT', 'CLOSED'),
      "The channel's state after it. WAITING: nothing heard yet. CLOSED: after the end of day.",
    ),
    optional('line', 'string', 'The line that came up or went down: A, B and so on. Null otherwise.'),
    optional('firstPacket', 'long', 'The first packet sequence number concerned, as of a gap. Null otherwise.'),
    optional('lastPacket', 'long', 'The last packet sequence number concerned. Null otherwise, or where unknown.'),
    optional(
      'tradesInDoubt',
      'boolean',
      'True if trades between fromTime and untilTime may be missing or void. Null where the action has no bearing on trades.',
    ),
    optional(
      'fromTime',
      'timestamp',
      'The start of the times concerned, included, in nanoseconds since 1970 UTC. Null: since the start of the day, or no times are concerned.',
    ),
    optional(
      'untilTime',
      'timestamp',
      'The end of the times concerned, included, in nanoseconds since 1970 UTC. Null where none are.',
    ),
    optional(
      'count',
      'long',
      'How many: packets in a gap, books recovered or audited, events dropped, trades corrected. Null otherwise.',
    ),
    optional(
      'differences',
      'int',
      "Count of books that an audit found to differ from the exchange's snapshot. Null otherwise.",
    ),
    optional('subjectId', 'string', 'The instrument concerned, as by an overlap. Null otherwise.'),
    optional('otherChannel', 'int', 'In an overlap, the id of the channel that keeps the instrument. Null otherwise.'),
    optional('detail', 'string', 'An explanation for people, not to be parsed. Null if there is none.'),
    optional(
      'linesUp',
      'string',
      'On a HEARTBEAT, the names of the lines that are up, with commas between. Null otherwise.',
    ),
    optional(
      'linesDown',
      'string',
      'On a HEARTBEAT, the names of the lines that are not up, with commas between. Null otherwise.',
    ),
    required(
      'lines',
      listOf({
        name: 'FeedLine',
        doc: "One of the channel's real-time lines.",
        fields: [
          required('name', 'string', 'A, B and so on.'),
          required('up', 'boolean', 'Whether it brings packets.'),
          required('since', 'timestamp', 'When it came up or was last heard, in nanoseconds since 1970 UTC.'),
        ],
      }),
      'On a HEARTBEAT, every line. Empty otherwise.',
    ),
    required(
      'problems',
      listOf({
        name: 'FeedProblem',
        doc: 'Something that is wrong now.',
        fields: [
          required('scope', oneOf('CHANNEL', 'SERVICE'), "Whether it is the channel's own, or its publisher's."),
          required('kind', 'string', 'A fixed name, such as UNHEARD, LINE_DOWN or LINE_LOSING. More may be added.'),
          optional('line', 'string', 'The line concerned. Null if it is not about one line.'),
          required('text', 'string', 'An explanation for people, not to be parsed.'),
          required('since', 'timestamp', 'When it began, in nanoseconds since 1970 UTC.'),
        ],
      }),
      'On a HEARTBEAT, all that is wrong with the channel or its publisher. Empty otherwise.',
    ),
    optional(
      'marketOpen',
      'boolean',
      "On a HEARTBEAT, whether the publisher's schedule says that the market is open. Null otherwise, or with no schedule.",
    ),
  ],
};
