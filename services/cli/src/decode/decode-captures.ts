import { readCaptures, TcpPackets, type TcpSegment } from '@tickbridge/capture';
import { type Layouts, MDG_SCHEMA } from '@tickbridge/optiq-mdg';
import { readTemplate, type Schema, TemplateError } from '@tickbridge/sbe';
import { TCP_FRAMING } from '@tickbridge/utp-md';
import { reportCaptures } from '../capture-reports';
import { counted } from '../counted';
import { ProgressBar } from '../progress-bar';
import { UsageError } from '../usage-error';
import { LineOutput } from './line-output';
import { MdgLines } from './mdg-lines';
import type { OegLines } from './oeg-lines';
import { UtpLines } from './utp-lines';

function readMdgTemplate(path: string): Schema {
  let schema: Schema;
  try {
    schema = readTemplate(path);
  } catch (error) {
    throw error instanceof TemplateError ? new UsageError(error.message) : error;
  }
  // Order entry has the same schema id, so only the messages tell the two templates apart.
  const known = new Set(MDG_SCHEMA.messages.map(({ templateId }) => templateId));
  if (!schema.messages.some(({ templateId }) => known.has(templateId))) {
    throw new UsageError(`${path}: not an Optiq MDG template: it has none of MDG's messages`);
  }
  return schema;
}

export async function decodeCaptures(
  files: string[],
  options: { template?: string; protocol?: 'mdg' | 'utp'; layouts?: Layouts },
): Promise<void> {
  const schema = options.template === undefined ? MDG_SCHEMA : readMdgTemplate(options.template);
  const output = new LineOutput(process.stdout);
  const lines = new MdgLines(schema, options.layouts, options.protocol === 'mdg', (line) => output.add(line));
  const utp = new UtpLines(options.protocol === 'utp', (line) => output.add(line));
  // On a terminal the lines themselves show progress, and a bar would be drawn into them.
  const bar = process.stdout.isTTY ? null : new ProgressBar();
  const feedPackets: number[] = [];
  let orders: OegLines | undefined;
  const utpOverTcp = new TcpPackets(TCP_FRAMING, (datagram) => utp.take(datagram));
  const takeSegment = async (segment: TcpSegment, file: number): Promise<void> => {
    // Most captures hold no TCP, and need not wait for this to load.
    if (options.protocol === undefined)
      orders ??= new (await import('./oeg-lines')).OegLines((line) => output.add(line));
    const before = utp.packets;
    utpOverTcp.take(segment);
    if (orders?.take(segment) || utp.packets > before) feedPackets[file] = (feedPackets[file] ?? 0) + 1;
    await output.room();
  };

  const reports = await readCaptures(files, {
    anyOrder: true,
    onDatagram(datagram, file) {
      const taker = options.protocol !== 'mdg' && utp.claims(datagram) ? utp : lines;
      if (taker.take(datagram)) feedPackets[file] = (feedPackets[file] ?? 0) + 1;
      return output.room();
    },
    onSegment: options.protocol === 'mdg' ? undefined : takeSegment,
    onProgress: (progress) => bar?.update(progress, counted(lines.messages + utp.messages, 'message')),
  }).finally(() => {
    orders?.finish();
    utpOverTcp.finish();
    output.flush();
    bar?.clear();
  });
  await output.room();

  for (const warning of [...lines.warnings(), ...utp.warnings()])
    process.stderr.write(`tickbridge: warning: ${warning}\n`);
  if (orders?.messages) process.stderr.write(orders.report());
  if ((utp.packets === 0 && !orders?.messages) || lines.packets > 0) process.stderr.write(`${lines.summary()}\n`);
  if (utp.packets > 0) process.stderr.write(`${utp.summary()}\n`);
  reportCaptures(reports, feedPackets);
  const failure = lines.failure();
  if (failure !== null) throw new Error(failure);
}
