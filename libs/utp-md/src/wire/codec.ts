import { deflateSync } from 'node:zlib';
import {
  DELIVERY,
  HEADER,
  Heartbeat,
  HeartbeatResponse,
  RefreshRequest,
  RefreshResponse,
  RetransmissionRequest,
  RetransmissionResponse,
  SequenceReset,
} from './control';
import { FRAME, type Layout } from './layout';
import * as layouts from './layouts';

export interface Named {
  name: string;
  layout: Layout;
}

function byType(table: Record<string, unknown>): Map<number, Named> {
  return new Map(
    Object.entries(table as Record<string, Layout>).map(([name, layout]) => [layout.type, { name, layout }]),
  );
}

const OLD_REFERENTIAL_TYPE = 553;

export const MESSAGES = byType(layouts).set(OLD_REFERENTIAL_TYPE, { name: 'Referential', layout: layouts.Referential });
export const CONTROLS = byType({
  SequenceReset,
  Heartbeat,
  RetransmissionResponse,
  RetransmissionRequest,
  RefreshRequest,
  RefreshResponse,
  HeartbeatResponse,
});

export type FieldsOf<L extends Layout> = ReturnType<L['decode']>;
type Header = Partial<Omit<FieldsOf<typeof HEADER>, 'length' | 'count'>>;

export function encodeMessage<L extends Layout>(layout: L, fields: Partial<FieldsOf<L>>): Buffer {
  const bytes = Buffer.alloc(layout.size);
  FRAME.encodeInto(bytes, { size: layout.size - FRAME.formats.size.size, type: layout.type });
  return layout.encodeInto(bytes, fields);
}

/** The packet takes its first message's type unless the header gives one. A refresh's body is compressed. */
export function encodePacket(header: Header, messages: readonly Buffer[]): Buffer {
  const plain = Buffer.concat(messages);
  const body = header.delivery === DELIVERY.refresh ? deflateSync(plain) : plain;
  const bytes = Buffer.concat([Buffer.alloc(HEADER.size), body]);
  const type = header.type ?? plain.readUInt16BE(FRAME.at.type);
  return HEADER.encodeInto(bytes, { ...header, type, length: bytes.length, count: messages.length });
}

export function encodeControl<L extends Layout>(layout: L, header: Header, fields: Partial<FieldsOf<L>>): Buffer {
  const count = layout.size > HEADER.size ? 1 : 0;
  const bytes = HEADER.encodeInto(Buffer.alloc(layout.size), {
    ...header,
    type: layout.type,
    length: layout.size,
    count,
  });
  return layout.encodeInto(bytes, fields);
}
