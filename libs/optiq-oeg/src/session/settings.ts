import { z } from 'zod';
import { FIRST_VERSION, OEG_SCHEMA } from '../wire';
import type { Parties } from './terms';

/** The newest that the specification lets a client use. */
const SPECIFIED_VERSION = 356;

export interface Address {
  host: string;
  port: number;
}

/** A gateway's message: the UTC day, counted from 1970, and its `msgSeqNum`. */
export interface Position {
  day: number;
  sequence: number;
}

export interface SessionSettings extends Parties {
  /** One partition's gateways, tried in turn. */
  gateways: Address[];
  logicalAccessId: number;
  partitionId: number;
  firmId: string;
  /** MiFID II's short code of whoever, or whatever, executes. A request's `fields` can override these three. */
  executionWithinFirmShortCode: number;
  /** 1 own account, 2 matched principal, 3 any other. */
  tradingCapacity: number;
  /** 1 client, 2 house, 6 liquidity provider, and so on. */
  accountType: number;
  /** The requests a second that the exchange allows this session. */
  rate: number;
  /** The segment's delay of inactivity. */
  heartbeatMillis: number;
  /** Whether the gateway should queue requests that are over the rate, rather than refuse them. By default false. */
  queueAtGateway?: boolean;
  /** How long a new order or a replacement may wait for the rate before it is NOT_SENT. By default 1,000. */
  maxQueueMillis?: number;
  /** How long an answer is awaited, while logged on, before the outcome is UNKNOWN. By default 10,000. */
  answerMillis?: number;
  /** The first pause before connecting again. It doubles with each failure, up to 32 times. By default 250. */
  reconnectMillis?: number;
  softwareProvider?: string;
  /** The SBE version of what is sent. By default 356. */
  version?: number;
  /** The last report that the caller has stored. Reports go on from there, whatever the journal says. */
  resumeAfter?: Position;
}

export type Settings = Required<Omit<SessionSettings, 'softwareProvider' | 'resumeAfter' | keyof Parties>> &
  SessionSettings;

const millis = z.number().positive().max(86_400_000);
const name = z.string().regex(/^[!-~]{1,8}$/, 'must be 1 to 8 ASCII characters');

const shortCode = z.int32().min(-0x7fff_ffff);

export const PARTIES = {
  investmentDecisionWithinFirmShortCode: shortCode.optional(),
  clientIdentificationShortCode: shortCode.optional(),
  liquidityProviderRole: z.literal([1, 3, 12]).optional(),
  algorithmic: z.boolean().optional(),
};

const SETTINGS = z.strictObject({
  ...PARTIES,
  gateways: z.array(z.strictObject({ host: z.string().min(1), port: z.int().min(1).max(0xffff) })).min(1),
  logicalAccessId: z.int().min(0).max(0xffff_fffe),
  partitionId: z.int().min(0).max(0xfffe),
  firmId: name,
  executionWithinFirmShortCode: shortCode,
  tradingCapacity: z.int().min(1).max(3),
  accountType: z.int().min(1).max(254),
  rate: z.int().min(1).max(1_000_000),
  heartbeatMillis: millis,
  queueAtGateway: z.boolean().default(false),
  maxQueueMillis: millis.default(1000),
  answerMillis: millis.default(10_000),
  reconnectMillis: millis.default(250),
  softwareProvider: name.optional(),
  version: z.int().min(FIRST_VERSION).max(OEG_SCHEMA.version).default(SPECIFIED_VERSION),
  resumeAfter: z.strictObject({ day: z.int().min(0), sequence: z.int().min(0).max(0xffff_fffe) }).optional(),
});

/** Throws a `TypeError` that names each key that is wrong. */
export function checked<T>(shape: z.ZodType<T>, value: unknown, subject: string): T {
  const result = shape.safeParse(value);
  if (result.success) return result.data;
  const faults = result.error.issues.map(({ path, message }) => [path.join('.'), message].filter(Boolean).join(': '));
  throw new TypeError(`${subject}: ${faults.join('; ')}`);
}

export function settingsOf(given: SessionSettings): Settings {
  return checked(SETTINGS, given, "the session's options");
}

/** How long the rest of a resend is awaited, since nothing marks its end. */
export const patienceOf = ({ answerMillis, heartbeatMillis }: Settings): number =>
  Math.min(answerMillis, heartbeatMillis);
