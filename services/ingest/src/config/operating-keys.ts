import { section } from './section';
import { integer, listOf, oneOf, text } from './values';

/** What an operator gives the service and watches it by. */
export const operatingKeys = {
  http: section({ host: text.default('0.0.0.0'), port: integer(0, 65_535).default(9400) }).optional(),
  standingData: listOf(text).default([]),
  logLevel: oneOf(['debug', 'info', 'warn', 'error']).default('info'),
};
