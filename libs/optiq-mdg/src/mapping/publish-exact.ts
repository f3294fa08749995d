import { type Bodies, FITS, fitsInt, fitsLong, type Topic } from '@tickbridge/events';
import type { Subject } from '@tickbridge/market';
import type { Extra } from './extras';
import type { MessageContext } from './message-context';

type Members = Record<string, unknown>;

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
  const kept: Extra[] = [];
  const time = fitsLong(eventTime) ? eventTime : (narrowed(eventTime, 'eventTime', kept) as null);
  context.publish(topic, subject, emm, exactBody(topic, body, kept), time);
}

export function exactBody<T extends Topic>(topic: T, body: Bodies[T], kept: Extra[] = []): Bodies[T] {
  if (kept.length === 0 && FITS[topic](body)) return body;
  const copy = narrowed(body, '', kept) as Members;
  copy.extras = [...((copy.extras as Extra[] | undefined) ?? []), ...kept];
  return copy as unknown as Bodies[T];
}

function narrowed(value: unknown, path: string, kept: Extra[]): unknown {
  if (Array.isArray(value)) return value.map((item, index) => narrowed(item, `${path}[${index}]`, kept));
  if (typeof value === 'object' && value !== null) {
    const prefix = path === '' ? '' : `${path}.`;
    return Object.fromEntries(
      Object.entries(value).map(([name, member]) => [name, narrowed(member, prefix + name, kept)]),
    );
  }
  if (typeof value === 'bigint' ? fitsLong(value) : typeof value !== 'number' || fitsInt(value)) return value;
  kept.push({ name: path, value: String(value) });
  return null;
}
