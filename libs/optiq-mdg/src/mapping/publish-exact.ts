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
  if (fitsLong(eventTime) && FITS[topic](body)) {
    context.publish(topic, subject, emm, body, eventTime);
    return;
  }
  const kept: Extra[] = [];
  const time = narrowed(eventTime, 'eventTime', kept) as bigint | null;
  const copy = narrowed(body, '', kept) as Members;
  copy.extras = [...((copy.extras as Extra[] | undefined) ?? []), ...kept];
  context.publish(topic, subject, emm, copy as unknown as Bodies[T], time);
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
