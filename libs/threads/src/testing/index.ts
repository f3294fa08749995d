import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import type { Port } from '../link';

const { port1, port2 } = new MessageChannel();

/** Copies and transfers as threads do. */
function carry(message: unknown, transfer?: ArrayBuffer[]): unknown {
  port1.postMessage(message, transfer);
  return receiveMessageOnPort(port2)?.message;
}

/** Runs a delivery after some time of the caller's choosing. */
type Later = (deliver: () => void) => void;

/** Two ports in one thread. Each hears its messages in order, when its own `Later` says. */
export function portsInMemory(...laters: [Later, Later]): [Port, Port] {
  const ends = laters.map((later) => ({
    later,
    inbox: [] as unknown[],
    hear: (() => undefined) as (message: unknown) => void,
  }));
  const portOf = (own: number): Port => ({
    send(message, transfer) {
      const far = ends[1 - own];
      far.inbox.push(carry(message, transfer));
      far.later(() => far.hear(far.inbox.shift()));
    },
    listen: (onMessage) => void (ends[own].hear = onMessage),
    close: () => undefined,
  });
  return [portOf(0), portOf(1)];
}
