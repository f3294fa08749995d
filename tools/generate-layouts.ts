/** Writes the built-in MDG layout, types and offsets from a template. With --check, names the files that are out of date. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { layoutSource, messagesSource, offsetsSource, readTemplate } from '@tickbridge/sbe';

const DIRECTORY = 'libs/optiq-mdg/src/wire/generated';

async function generate(template: string, check: boolean): Promise<void> {
  const schema = readTemplate(template);
  if (!schema.messages.some(({ name }) => name === 'MarketUpdate')) {
    throw new Error(`${template} is not an MDG template: it has no MarketUpdate`);
  }
  const sources = {
    'layout.ts': layoutSource(schema),
    'messages.ts': messagesSource(schema, 'Mdg'),
    'offsets.ts': offsetsSource(schema),
  };
  for (const [name, source] of Object.entries(sources)) {
    const path = join(__dirname, '..', DIRECTORY, name);
    const text = await format(source, { ...(await resolveConfig(path)), filepath: path });
    if (existsSync(path) && readFileSync(path, 'utf8') === text) continue;
    if (check) {
      console.error(`${DIRECTORY}/${name} is out of date: run \`npm run generate:layouts -- ${template}\``);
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
