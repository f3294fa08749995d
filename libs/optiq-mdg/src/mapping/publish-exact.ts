import type { Bodies, Topic } from '@tickbridge/events';
import type { Subject } from '@tickbridge/market';
import type { Extra } from './extras';
import type { MessageContext } from './message-context';

const LONG_MAX = 2n ** 63n - 1n;
const INT_MAX = 0x7fff_ffff;

type Members = Record<string, unknown>;

/** The lowest long is left out, since it means null. */
export function fitsLong(value: bigint): boolean {
  return value <= LONG_MAX && value >= -LONG_MAX;
}

export function longOrNull(value: bigint | null): bigint | null {
  return value !== null && fitsLong(value) ? value : null;
}

/**
 * The wire's integers are unsigned and Avro's are signed. A value that its field cannot hold is published as null,
 * with its digits in `extras`. The body is not changed.
 */
export function publishExact<T extends Topic>(
  context: MessageContext,
  topic: T,
  subject: Subject,
  emm: number,
  body: Bodies[T],
  eventTime: bigint | null = null,
): void {
  if (fits(eventTime) && fits(body)) {
    context.publish(topic, subject, emm, body, eventTime);
    return;
  }
  const kept: Extra[] = [];
  const time = narrowed(eventTime, 'eventTime', kept) as bigint | null;
  const copy = narrowed(body, '', kept) as Members;
  copy.extras = [...((copy.extras as Extra[] | undefined) ?? []), ...kept];
  context.publish(topic, subject, emm, copy as unknown as Bodies[T], time);
}

function fits(value: unknown): boolean {
  if (typeof value === 'bigint') return fitsLong(value);
  if (typeof value === 'number') return value <= INT_MAX;
  if (typeof value !== 'object' || value === null) return true;
  if (Array.isArray(value)) return value.every(fits);
  for (const name in value) if (!fits((value as Members)[name])) return false;
  return true;
}

function narrowed(value: unknown, path: string, kept: Extra[]): unknown {
  if (Array.isArray(value)) return value.map((item, index) => narrowed(item, `${path}[${index}]`, kept));
  if (typeof value === 'object' && value !== null) {
    const prefix = path === '' ? '' : `${path}.`;
    return Object.fromEntries(
      Object.entries(value).map(([name, member]) => [name, narrowed(member, prefix + name, kept)]),
    );
  }
  if (fits(value)) return value;
  kept.push({ name: path, value: String(value) });
  return null;
}
