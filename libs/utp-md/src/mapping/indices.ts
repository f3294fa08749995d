import type * as layouts from '../wire/layouts';
import { PRICE_DECIMALS } from '../wire/prices';
import type { Mapper } from './outlet';

const LEVEL_TYPES = {
  0: 'INDICATIVE',
  1: 'OPENING',
  2: 'REAL_TIME',
  3: 'AUTOMATIC_INDICATIVE',
  5: 'CLOSING',
  6: 'OTHER',
  7: 'LIQUIDATION',
  8: 'AUTOMATIC_INDICATIVE',
  9: 'AUTOMATIC_INDICATIVE',
  A: 'OPENING',
  B: 'PRELIMINARY_REFERENCE',
  C: 'CONFIRMED_REFERENCE',
} as const;

export const realTimeIndex: Mapper<typeof layouts.RealTimeIndex> = (reading, subject, out) => {
  reading.keep('levelScaleCode');
  out.publish('indices', subject, {
    kind: 'LEVEL',
    level: reading.scaled('indexLevel', 'levelScaleCode'),
    levelType: reading.meaning('indexLevelCode', LEVEL_TYPES),
    levelTypeCode: reading.charCode('indexLevelCode'),
    levelRole: reading.fields.rebroadcastIndicator === '1' ? 'PREVIOUS_CLOSE' : 'LEVEL',
    changeFromClose: reading.scaled('variationFromPreviousDaysPrice', 'variationScaleCode'),
    tradedCapitalisation: reading.scaled('percentageOfCapitalization', 'percentageScaleCode'),
    tradedConstituents: reading.take('numOfSecuritiesQuoted'),
    ratioDecimals: PRICE_DECIMALS,
    highLevel: reading.given('sessionHigh', 'levelScaleCode'),
    lowLevel: reading.given('sessionLow', 'levelScaleCode'),
    extras: reading.extras(),
  });
};

export const indexSummary: Mapper<typeof layouts.IndexSummary> = (reading, subject, out) => {
  reading.keep('levelScaleCode');
  out.publish('indices', subject, {
    kind: 'SUMMARY',
    changeFromClose: reading.scaled('percentVariationPrevClos', 'variationScaleCode'),
    ratioDecimals: PRICE_DECIMALS,
    openingLevel: reading.given('firstLevel', 'levelScaleCode'),
    openingTime: reading.millis('firstTime'),
    highLevel: reading.given('highLevel', 'levelScaleCode'),
    highTime: reading.millis('highTime'),
    lowLevel: reading.given('lowLevel', 'levelScaleCode'),
    lowTime: reading.millis('lowTime'),
    closingLevel: reading.given('closingReferenceLevel', 'levelScaleCode'),
    closingTime: reading.millis('closingReferenceTime'),
    referenceLevel: reading.given('openingReferenceLevel', 'levelScaleCode'),
    referenceTime: reading.millis('openingReferenceTime'),
    liquidationLevel: reading.given('liquidationLevel', 'levelScaleCode'),
    liquidationTime: reading.millis('liquidationTime'),
    extras: reading.extras(),
  });
};

/** One for each component, which the extras describe. */
export const indexComposition: Mapper<typeof layouts.IndexComposition> = (reading, subject, out) =>
  out.publish('indices', subject, {
    kind: 'LEVEL',
    level: reading.scaled('previousClose', 'levelScaleCode'),
    levelType: 'CLOSING',
    levelRole: 'PREVIOUS_CLOSE',
    extras: reading.extras(),
  });
