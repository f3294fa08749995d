import { schedule } from './schedule-keys';
import { section } from './section';
import { size } from './size';
import { integer, listOf, oneOf, text } from './values';

const RECORD_BYTES = 10 * 1024 ** 3;
const FILE_BYTES = 256 * 1024 ** 2;
const FEWEST_FILES = 4;

const record = section({
  directory: text,
  maxBytes: size('1MiB', '64TiB').default(RECORD_BYTES),
  fileBytes: size('256KiB', '1TiB').optional(),
})
  .refine(({ maxBytes, fileBytes = 0 }) => !(fileBytes > maxBytes / 2), {
    path: ['fileBytes'],
    error: 'must be at most half of maxBytes, since a whole file is deleted to make room',
  })
  .transform((given) => ({
    ...given,
    fileBytes: given.fileBytes ?? Math.min(FILE_BYTES, Math.floor(given.maxBytes / FEWEST_FILES)),
  }));

/** What an operator gives the service and watches it by. */
export const operatingKeys = {
  http: section({ host: text.default('0.0.0.0'), port: integer(0, 65_535).default(9400) }).optional(),
  standingData: listOf(text).default([]),
  logLevel: oneOf(['debug', 'info', 'warn', 'error']).default('info'),
  schedule: schedule.optional(),
  record: record.optional(),
};
