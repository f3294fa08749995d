import type { BlockLayout } from '@tickbridge/sbe';
import { MDG_SCHEMA, type PartialFields } from '../wire/codec';
import type { MdgMessages } from '../wire/generated/messages';

const LAYOUTS = new Map(MDG_SCHEMA.messages.map((layout) => [layout.name, layout]));

/** Today's message from the fields that a 2017 one shares with it. Those added since are null, and their groups empty. */
export function currentForm<Name extends keyof MdgMessages>(
  name: Name,
  shared: PartialFields<MdgMessages[Name]>,
): MdgMessages[Name] {
  const layout = LAYOUTS.get(name);
  const fields = filled(layout, shared);
  for (const group of layout?.groups ?? [])
    fields[group.name] = ((fields[group.name] ?? []) as object[]).map((entry) => filled(group, entry));
  return fields as unknown as MdgMessages[Name];
}

function filled(layout: BlockLayout | undefined, given: object): Record<string, unknown> {
  const fields: Record<string, unknown> = { ...given };
  for (const { name } of layout?.fields ?? []) fields[name] ??= null;
  return fields;
}
