import { optional, type TopicDefinition } from '../codegen/fields';

export const INSTRUMENTS: TopicDefinition = {
  topic: 'instruments',
  name: 'Instrument',
  nature: 'state',
  compacted: true,
  doc: 'Standing data.',
  fields: [
    optional('isin', 'string', 'The ISIN. Null where there is none.'),
    optional('name', 'string', 'The name. Null where there is none.'),
    optional('mnemonic', 'string', 'The ticker. Null where there is none.'),
    optional('mic', 'string', 'The market identifier code. Null where there is none.'),
    optional('currency', 'string', 'The trading currency, by ISO 4217. Null where there is none.'),
  ],
};
