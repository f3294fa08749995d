import type { StandingData } from './standing-data';

/** The file's name for a group, where it is not the message's. */
const ELEMENTS: Record<string, string> = { StrategyStandingDatarep1: 'StrategyStandingDatarep' };

function element(name: string, fields: object, indent: string, inner: string[] = []): string[] {
  const lines = Object.entries(fields).flatMap(([field, value]: [string, unknown]) => {
    const tag = ELEMENTS[field] ?? field[0].toUpperCase() + field.slice(1);
    if (Array.isArray(value)) return value.flatMap((entry: object) => element(tag, entry, `${indent}  `));
    if (value === null || value === undefined) return [];
    return [`${indent}  <${tag}>${String(value).replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</${tag}>`];
  });
  return [`${indent}<${name}>`, ...lines, ...inner, `${indent}</${name}>`];
}

/** Cash and derivatives in one file. Each outright and strategy lies inside its contract. */
export function formatStandingData({ cash, contracts, outrights, strategies }: StandingData): string {
  const derivatives = contracts.flatMap((contract) => {
    const own = (each: { contractSymbolIndex?: number | null }): boolean =>
      each.contractSymbolIndex === contract.symbolIndex;
    return element('ContractStandingDataUnitary', contract, '  ', [
      ...outrights.filter(own).flatMap((each) => element('OutrightStandingDataUnitary', each, '    ')),
      ...strategies.filter(own).flatMap((each) => element('StrategyStandingDataUnitary', each, '    ')),
    ]);
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<StandingDataFile>',
    ...cash.flatMap((each) => element('StandingDataUnitary', each, '  ')),
    ...derivatives,
    '</StandingDataFile>',
    '',
  ].join('\n');
}
