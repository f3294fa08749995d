import { lookUp } from '../mapping/codes/code-table';
import { REPORTED_OPTION_TYPES } from '../mapping/codes/instrument-codes';
import { extrasOf, orKeep } from '../mapping/extras';
import { cashDefinition } from '../mapping/instruments/cash-definitions';
import { type Definition, mainMarket } from '../mapping/instruments/definition';
import {
  contractDefinition,
  outrightDefinition,
  strategyDefinition,
} from '../mapping/instruments/derivative-definitions';
import { fixedTick } from '../mapping/instruments/tick-tables';
import type { Messages2017 } from '../wire/layout-2017';
import { currentEmm } from './codes';
import { currentForm } from './current-form';

// prettier-ignore
const CONTRACT_EXTRAS = [
  'flexIndicator', 'whRFCDaysBeforeExpiry', 'whRFCMinutesBeforeClosing', 'minimumQuantityForInitiator',
  'minimumQuantityForReactor', 'whRFCPickUpPerc', 'whRFCImprovementPeriod', 'availableWholesaleTradeType',
  'tickSizeDenominator', 'tickSizeNumerator', 'instrumentNumeratorSettlement', 'instrumentNumeratorEDSP',
  'strikePriceDenominator', 'deltaProtectForMM', 'vegaProtectForMM', 'volumeProtectForMM', 'throttleForIncomingOrders',
  'strikePriceFlexIncrement',
] as const;

function inCurrentEmm<Entry extends { eMM: number | null }>(entry: Entry): Entry {
  return { ...entry, eMM: currentEmm(entry.eMM) };
}

export function cashDefinition2017(fields: Messages2017['StandingData']): Definition {
  const definition = cashDefinition(
    currentForm('StandingData', {
      ...fields,
      strikePriceDecimals: fields.strikePrice === null ? null : fields.priceDecimals,
      EMMPatternRep: fields.EMMPatternRep.map(inCurrentEmm),
    }),
  );
  definition.extras.push(
    ...extrasOf(fields, ['nominalMarketPrice', 'repoSettlementPrice']),
    ...fields.EMMPatternRep.flatMap((entry, index) => extrasOf(entry, ['fixPriceTick'], `markets[${index}].`)),
  );
  const main = definition.markets.findIndex((market) => market === mainMarket(definition.markets));
  definition.ticks = fixedTick(BigInt(fields.EMMPatternRep[main]?.fixPriceTick ?? 0), 1n);
  return definition;
}

export function contractDefinition2017(fields: Messages2017['ContractStandingData']): Definition {
  const definition = contractDefinition(currentForm('ContractStandingData', fields));
  definition.extras.push(...extrasOf(fields, CONTRACT_EXTRAS));
  const unit = fields.priceDecimals === null ? 0n : 10n ** BigInt(fields.priceDecimals);
  definition.ticks = fixedTick(BigInt(fields.tickSizeNumerator ?? 0) * unit, BigInt(fields.tickSizeDenominator ?? 0));
  return definition;
}

export function outrightDefinition2017(fields: Messages2017['OutrightStandingData']): Definition {
  const definition = outrightDefinition(
    currentForm('OutrightStandingData', {
      ...fields,
      derivativesInstrumentTradingCode: fields.instrumentTradingCode,
      OutrightRep: fields.OutrightRep.map(inCurrentEmm),
    }),
  );
  const { optionType: code } = fields;
  const optionType = orKeep(lookUp(REPORTED_OPTION_TYPES, code), 'optionType', code, definition.extras);
  return optionType === null ? definition : { ...definition, optionType, kind: definition.kind ?? 'OPTION' };
}

/** It names no contract, and has decimals of its own. */
export function strategyDefinition2017(fields: Messages2017['StrategyStandingData']): Definition {
  const { priceDecimals, quantityDecimals, amountDecimals, ratioDecimals } = fields;
  const definition = strategyDefinition(currentForm('StrategyStandingData', inCurrentEmm(fields)));
  return { ...definition, priceDecimals, quantityDecimals, amountDecimals, ratioDecimals };
}
