import { readCaptures } from '@tickbridge/capture';
import { readTemplate, type Schema, TemplateError } from '@tickbridge/sbe';
import { reportCaptures } from '../capture-reports';
import { counted } from '../counted';
import { ProgressBar } from '../progress-bar';
import { UsageError } from '../usage-error';
import { LineOutput } from './line-output';
import { OegLines } from './oeg-lines';

function readOegTemplate(path: string): Schema {
  let schema: Schema;
  try {
    schema = readTemplate(path);
  } catch (error) {
    throw error instanceof TemplateError ? new UsageError(error.message) : error;
  }
  if (schema.messages.some(({ name }) => name === 'NewOrder')) return schema;
  throw new UsageError(`${path}: not an Optiq OEG template: it has no NewOrder`);
}

/** Prints the order entry in captures, and nothing else. */
export async function decodeOegCaptures(files: string[], template?: string): Promise<void> {
  const output = new LineOutput(process.stdout);
  const lines = new OegLines(
    (line) => output.add(line),
    template === undefined ? undefined : readOegTemplate(template),
  );
  const bar = process.stdout.isTTY ? null : new ProgressBar();
  const reports = await readCaptures(files, {
    anyOrder: true,
    onDatagram: () => undefined,
    onSegment(segment) {
      lines.take(segment);
      return output.room();
    },
    onProgress: (progress) => bar?.update(progress, counted(lines.messages, 'message')),
  }).finally(() => {
    lines.finish();
    output.flush();
    bar?.clear();
  });
  await output.room();

  process.stderr.write(lines.report());
  // A message may begin in one file and end in another, so the files are judged together.
  const sound = reportCaptures(reports);
  if (sound && lines.messages === 0) throw new Error(`${files.join(', ')}: no Optiq order entry was found`);
}
