import { Codec, FRAME } from '@tickbridge/sbe';
import { MDG_SCHEMA } from './codec';
import { MarketUpdate, OrderUpdate } from './generated/offsets';
import { type Message2017, SCHEMA_2017 } from './layout-2017';

/** Which layouts to read. They use the same template ids for other fields. `auto` goes by the schema version. */
export const LAYOUT_CHOICES = ['auto', '2017', 'current'] as const;
export type Layouts = (typeof LAYOUT_CHOICES)[number];

/** Schema versions below this are the 2017 layouts. */
export const FIRST_CURRENT_VERSION = 100;

/** Reading on would give wrong prices. It may be damage, or a feed that the version alone cannot place. */
export const DOUBTFUL_LAYOUTS_FAULT =
  `a schema version below ${FIRST_CURRENT_VERSION} means the 2017 layouts, but the entries are as long as today's; ` +
  'choose with `mdgLayouts` in the config, or `decode --layouts`';

const codec = new Codec(SCHEMA_2017, { baseVersion: SCHEMA_2017.version });

const CURRENT_ENTRY_BYTES = new Map(
  MDG_SCHEMA.messages
    .filter(({ templateId }) => templateId === MarketUpdate.templateId || templateId === OrderUpdate.templateId)
    .map(({ templateId, groups }) => [templateId, groups[0].blockLength]),
);

/** Null for an unknown template. */
export function decodeMessage2017(bytes: Buffer, frameStart: number): Message2017 | null {
  return codec.decode(bytes, frameStart) as Message2017 | null;
}

/** As `frameFault`. With `auto`, only the version says that the frame is of 2017, and its lengths must not deny it. */
export function frameFault2017(bytes: Buffer, frameStart: number, layouts: Layouts): string | null {
  const fault = codec.frameFault(bytes, frameStart);
  if (fault !== null || layouts !== 'auto') return fault;
  const current = CURRENT_ENTRY_BYTES.get(bytes.readUInt16LE(frameStart + FRAME.templateId));
  const group = frameStart + FRAME.block + bytes.readUInt16LE(frameStart + FRAME.blockLength);
  return current !== undefined && bytes[group] === current ? DOUBTFUL_LAYOUTS_FAULT : null;
}
