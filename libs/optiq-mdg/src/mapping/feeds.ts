import type { Topic } from '@tickbridge/events';
import type { MessageContext } from './message-context';

/**
 * Whether config lets the channel publish on a topic. A channel that may not must leave no mark in the memory of what
 * was published, or it would silence the channel that may.
 */
export function feeds(context: MessageContext & { feeds?(topic: Topic): boolean }, topic: Topic): boolean {
  return context.feeds?.(topic) ?? true;
}
