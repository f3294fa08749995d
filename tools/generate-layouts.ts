/** Writes the built-in MDG or OEG layout and types from a template. With --check, names the files that are out of date. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { layoutSource, messagesSource, offsetsSource, readTemplate, type Schema } from '@tickbridge/sbe';

/** The two protocols have one schema id, so only the messages tell their templates apart. */
function targetOf(schema: Schema, template: string): { directory: string; sources: Record<string, string> } {
  const has = (message: string): boolean => schema.messages.some(({ name }) => name === message);
  const layout = { 'layout.ts': layoutSource(schema) };
  if (has('MarketUpdate')) {
    const sources = { ...layout, 'messages.ts': messagesSource(schema, 'Mdg'), 'offsets.ts': offsetsSource(schema) };
    return { directory: 'libs/optiq-mdg/src/wire/generated', sources };
  }
  if (has('NewOrder')) {
    const sources = { ...layout, 'messages.ts': messagesSource(schema, 'Oeg') };
    return { directory: 'libs/optiq-oeg/src/wire/generated', sources };
  }
  throw new Error(`${template} is neither an MDG nor an OEG template: it has no MarketUpdate and no NewOrder`);
}

async function generate(template: string, check: boolean): Promise<void> {
  const { directory, sources } = targetOf(readTemplate(template), template);
  for (const [name, source] of Object.entries(sources)) {
    const path = join(__dirname, '..', directory, name);
    const text = await format(source, { ...(await resolveConfig(path)), filepath: path });
    if (existsSync(path) && readFileSync(path, 'utf8') === text) continue;
    if (check) {
      console.error(`${directory}/${name} is out of date: run \`npm run generate:layouts -- ${template}\``);
      process.exitCode = 1;
    } else {
      writeFileSync(path, text);
    }
  }
}

const templates = process.argv.slice(2).filter((argument) => argument !== '--check');
if (templates.length === 1) {
  generate(templates[0], process.argv.includes('--check')).catch((error: Error) => {
    console.error(error.message);
    process.exitCode = 1;
  });
} else {
  console.error('usage: npm run generate:layouts -- TEMPLATE [--check]');
  process.exitCode = 2;
}
