import type { IndexBody, StatisticsFigureBody } from '@tickbridge/events';
import type { MdgMessages } from '../wire/generated/messages';
import { lookUp, nameOf } from './codes/code-table';
import { LEVEL_ROLES, LEVEL_TYPES, STATISTICS } from './codes/price-codes';
import type { Catalogue } from './instruments/catalogue';
import type { MessageContext } from './message-context';
import { publishExact } from './publish-exact';
import { MAIN_EMM, subjectOf } from './subjects';

const NULL_CODE = 255;
const SUMMARY_KIND = 256;

export function mapStatistics(
  fields: MdgMessages['Statistics'],
  catalogue: Catalogue,
  context: MessageContext,
  types = STATISTICS,
  emm = MAIN_EMM,
): void {
  const subject = subjectOf(fields.symbolIndex, context);
  const decimals = {
    price: subject.priceDecimals,
    quantity: subject.quantityDecimals,
    ratio: catalogue.terms(fields.symbolIndex)?.ratioDecimals,
    count: 0,
  };
  const figures: StatisticsFigureBody[] = [];
  for (const { statsUpdateType: code, statsUpdateValue: value } of fields.NewStats) {
    if (!context.isNews('statistics', subject, emm, code ?? NULL_CODE)) continue;
    const known = lookUp(types, code);
    figures.push({
      statistic: known?.[0] ?? 'OTHER',
      statisticCode: code,
      value,
      decimals: known === null ? null : decimals[known[1]],
    });
  }
  if (figures.length > 0) publishExact(context, 'statistics', subject, emm, { figures });
}

export function mapIndexLevel(
  fields: MdgMessages['RealTimeIndex'],
  catalogue: Catalogue,
  context: MessageContext,
): void {
  publishIndex(fields, fields.indexLevelType ?? NULL_CODE, catalogue, context, {
    kind: 'LEVEL',
    level: fields.indexLevel,
    levelType: nameOf(LEVEL_TYPES, fields.indexLevelType),
    levelTypeCode: fields.indexLevelType,
    levelRole: nameOf(LEVEL_ROLES, fields.indexPriceCode),
    levelRoleCode: fields.indexPriceCode,
    changeFromClose: fields.prctVarfromPrevClose,
    tradedCapitalisation: fields.pctgOfCapitalization,
    tradedConstituents: fields.numTradedInstruments,
  });
}

export function mapIndexSummary(
  fields: MdgMessages['IndexSummary'],
  catalogue: Catalogue,
  context: MessageContext,
): void {
  publishIndex(fields, SUMMARY_KIND, catalogue, context, {
    kind: 'SUMMARY',
    changeFromClose: fields.prctVarfromPrevClose,
    openingLevel: fields.openingLevel,
    openingTime: fields.openingTime,
    highLevel: fields.highLevel,
    highTime: fields.highTime,
    lowLevel: fields.lowLevel,
    lowTime: fields.lowTime,
    closingLevel: fields.closingReferenceLevel,
    closingTime: fields.closingReferenceTime,
    referenceLevel: fields.confirmedReferenceLevel,
    referenceTime: fields.confirmedReferenceTime,
    liquidationLevel: fields.liquidationLevel,
    liquidationTime: fields.liquidationTime,
  });
}

function publishIndex(
  { symbolIndex, eMM, eventTime }: MdgMessages['RealTimeIndex' | 'IndexSummary'],
  kind: number,
  catalogue: Catalogue,
  context: MessageContext,
  body: IndexBody,
): void {
  const subject = subjectOf(symbolIndex, context);
  const emm = eMM ?? MAIN_EMM;
  if (!context.isNews('indices', subject, emm, kind)) return;
  body.ratioDecimals = catalogue.terms(symbolIndex)?.ratioDecimals;
  publishExact(context, 'indices', subject, emm, body, eventTime);
}
