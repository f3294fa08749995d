/**
 * Writes the Avro schemas, types and writers from the topic definitions, and the generated pages of reference/.
 * With --check, names the files that are out of date.
 */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { generatedEventFiles } from '../libs/events/src/codegen/generate';
import { referencePages } from './reference-pages';

async function main(check: boolean): Promise<void> {
  for (const [name, source] of [...generatedEventFiles(), ...referencePages()]) {
    const path = join(__dirname, '..', name);
    const text = /\.(ts|md)$/.test(name)
      ? await format(source, { ...(await resolveConfig(path)), filepath: path })
      : source;
    if (existsSync(path) && readFileSync(path, 'utf8') === text) continue;
    if (check) {
      console.error(`${name} is out of date: run \`npm run generate\``);
      process.exitCode = 1;
    } else {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text);
    }
  }
}

void main(process.argv.includes('--check'));
