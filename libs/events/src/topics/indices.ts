import { type Field, oneOf, optional, required, type TopicDefinition } from '../codegen/fields';
import { coded, extras, NANOS, PRICE, UNSAID, words } from './vocabulary';

function summarised(name: string, what: string): Field[] {
  return [
    optional(`${name}Level`, 'long', `The ${what}, ${PRICE}. Null unless a SUMMARY gives it.`),
    optional(`${name}Time`, 'timestamp', `The time of ${name}Level, ${NANOS}. Null unless a SUMMARY gives it.`),
  ];
}

export const INDICES: TopicDefinition = {
  topic: 'indices',
  name: 'Index',
  nature: 'state',
  doc: "The level of an index or of a fund's indicative value, or the summary of its day.",
  fields: [
    required('kind', oneOf('LEVEL', 'SUMMARY'), 'One level, or the figures of the whole day.'),
    optional('level', 'long', `The level, ${PRICE}. Null for a SUMMARY.`),
    ...coded(
      'levelType',
      words(
        'INDICATIVE OPENING REAL_TIME AUTOMATIC_INDICATIVE PRELIMINARY_REFERENCE CLOSING CONFIRMED_REFERENCE LIQUIDATION',
      ),
      'The standing of the level. LIQUIDATION settles options.',
    ),
    ...coded(
      'levelRole',
      words('LEVEL LEVEL_AND_HIGH LEVEL_AND_LOW LEVEL_HIGH_AND_LOW HIGH LOW PREVIOUS_CLOSE'),
      "Whether the level is the current one, the session's high or low, or several of these.",
    ),
    optional(
      'changeFromClose',
      'long',
      `Percent change from the previous close, in units of 10^-ratioDecimals. ${UNSAID}`,
    ),
    optional(
      'tradedCapitalisation',
      'long',
      `Percent of the index's capitalisation that has traded, in units of 10^-ratioDecimals. ${UNSAID}`,
    ),
    optional('tradedConstituents', 'int', `Count of constituents that have traded. ${UNSAID}`),
    optional(
      'ratioDecimals',
      'int',
      'A percentage is its value / 10^ratioDecimals. Null until standing data gives it.',
    ),
    ...summarised('opening', 'official opening level'),
    ...summarised('high', "day's highest level"),
    ...summarised('low', "day's lowest level"),
    ...summarised('closing', 'closing level'),
    ...summarised('reference', "confirmed level from the constituents' first trades"),
    ...summarised('liquidation', 'level at which expiring options settle'),
    extras('Index'),
  ],
};
