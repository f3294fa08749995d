/** What the gateway accepts. */
import { z } from 'zod';
import { LIMITS } from '../limits';
import { Refusal } from './refusal';

const DEFAULT_STREAM_LEVELS = 20;
const DEFAULT_RESULTS = 20;

const instrumentId = z
  .string()
  .regex(/^[^{}\s]{1,100}$/, 'must be an id such as optiq:1110, an ISIN or a mnemonic')
  .describe('An id such as optiq:1110, an ISIN or a mnemonic.');
const emm = z.int().min(0).max(255).describe('The market mechanism; by default the central order book.');
const levels = z.int().min(1).max(LIMITS.levels).describe('How many levels a side, from the best.');
const id = z.string().min(1).max(64).describe("The client's name for the subscription.");

/** Not `z.coerce`, which would take an empty value for 0. */
function written<Whole extends z.ZodType>(whole: Whole): z.ZodType<z.output<Whole>> {
  return z.preprocess((value) => (typeof value === 'string' && /^\d+$/.test(value) ? Number(value) : value), whole);
}

export const InstrumentPath = z.object({ instrumentId });
export const NoQuery = z.strictObject({});
export const EmmQuery = z.strictObject({ emm: written(emm.optional()).optional() });
export const BookQuery = EmmQuery.extend({ levels: written(levels).default(LIMITS.levels) });
export const SearchQuery = z.strictObject({
  q: z.string().max(100).default('').describe('Words of an id, ISIN, mnemonic or name. Case and accents are ignored.'),
  limit: written(z.int().min(1).max(LIMITS.results)).default(DEFAULT_RESULTS),
});

const term = (meaning: string): z.ZodOptional<z.ZodString> => z.string().min(1).max(100).optional().describe(meaning);
/** The client says what is wrong with a value. */
export const ListQuery = z.strictObject({
  mic: term('The market, such as XPAR.'),
  kind: term('Such as EQUITY, FUTURE or OPTION.'),
  underlying: term('Its id, ISIN or mnemonic.'),
  contract: term('Its id, or its product code.'),
  expiry: term('YYYY-MM-DD, or YYYY-MM for the whole month.'),
  limit: written(z.int().optional()).optional().describe('100 by default, and 1,000 at most.'),
  after: z.string().max(1000).optional().describe('The `next` of the page before.'),
});

export const StreamRequest = z.discriminatedUnion('type', [
  z.strictObject({
    type: z.literal('subscribe'),
    id,
    instrumentId,
    emm: emm.optional(),
    levels: levels.default(DEFAULT_STREAM_LEVELS),
    trades: z.boolean().default(true).describe('Whether to send its trades.'),
  }),
  z.strictObject({ type: z.literal('unsubscribe'), id }),
]);

export type StreamRequest = z.output<typeof StreamRequest>;

export function parse<Shape extends z.ZodType>(shape: Shape, value: unknown): z.output<Shape> {
  const result = shape.safeParse(value);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new Refusal('bad_request', path.length === 0 ? message : `${path.join('.')}: ${message}`);
}
