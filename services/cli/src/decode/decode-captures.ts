import { readCaptures, TcpPackets, type TcpSegment } from '@tickbridge/capture';
import { type Datagram, destinationKey } from '@tickbridge/feed';
import { type Layouts, MDG_SCHEMA } from '@tickbridge/optiq-mdg';
import { readTemplate, type Schema, TemplateError } from '@tickbridge/sbe';
import { VENUES } from '@tickbridge/venues';
import { reportCaptures } from '../capture-reports';
import { counted } from '../counted';
import { ProgressBar } from '../progress-bar';
import { UsageError } from '../usage-error';
import { LineOutput } from './line-output';
import type { OegLines } from './oeg-lines';
import { PacketLines } from './packet-lines';

/** Past this many, a damaged packet to a further destination counts as other traffic. */
const MAX_DESTINATIONS = 4096;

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
  { template, protocol, layouts }: { template?: string; protocol?: string; layouts?: Layouts },
): Promise<void> {
  const settings = { mdgLayouts: layouts, template: template === undefined ? undefined : readMdgTemplate(template) };
  const output = new LineOutput(process.stdout);
  const print = (line: string): void => output.add(line);
  const readers = VENUES.filter(({ name }) => (protocol ?? name) === name).map(
    (venue) => new PacketLines(venue, settings, venue === VENUES[0] ? 'packet' : `${venue.title} packet`, print),
  );
  const total = (what: 'messages' | 'packets'): number => readers.reduce((sum, reader) => sum + reader[what], 0);
  // On a terminal the lines themselves show progress, and a bar would be drawn into them.
  const bar = process.stdout.isTTY ? null : new ProgressBar();
  const feedPackets: number[] = [];
  let otherTraffic = 0;
  let orders: OegLines | undefined;

  const destinations = new Map<number, PacketLines>();
  const readerOf = (datagram: Datagram): PacketLines | undefined => {
    const { bytes, start, end } = datagram;
    // Damage can make a packet unrecognisable, but it still goes where its feed does.
    const known = destinations.get(destinationKey(datagram));
    const isLikely = ({ venue }: PacketLines): boolean => venue.resembles?.(bytes, start, end) ?? known === undefined;
    const reader = readers.find((each) => each !== known && isLikely(each) && each.venue.recognises(bytes, start, end));
    if (reader !== undefined && destinations.size < MAX_DESTINATIONS)
      destinations.set(destinationKey(datagram), reader);
    return reader ?? known;
  };

  const overTcp = readers.flatMap((reader) => {
    const { tcpFraming } = reader.venue;
    return tcpFraming ? new TcpPackets(tcpFraming, (datagram) => reader.take(datagram)) : [];
  });
  const takeSegment = async (segment: TcpSegment, file: number): Promise<void> => {
    // Most captures hold no TCP, and need not wait for this to load.
    if (protocol === undefined) orders ??= new (await import('./oeg-lines')).OegLines(print);
    const before = total('packets');
    for (const packets of overTcp) packets.take(segment);
    if (orders?.take(segment) || total('packets') > before) feedPackets[file] = (feedPackets[file] ?? 0) + 1;
    await output.room();
  };

  const reports = await readCaptures(files, {
    anyOrder: true,
    onDatagram(datagram, file) {
      const reader = protocol === undefined ? readerOf(datagram) : readers[0];
      if (reader === undefined) otherTraffic++;
      // With the protocol forced, any traffic at all is corrupt packets, which then prove nothing.
      else if (reader.take(datagram) || protocol === undefined) feedPackets[file] = (feedPackets[file] ?? 0) + 1;
      return output.room();
    },
    onSegment: overTcp.length > 0 ? takeSegment : undefined,
    onProgress: (progress) => bar?.update(progress, counted(total('messages'), 'message')),
  }).finally(() => {
    orders?.finish();
    for (const packets of overTcp) packets.finish();
    output.flush();
    bar?.clear();
  });
  await output.room();

  for (const warning of readers.flatMap((reader) => reader.warnings()))
    process.stderr.write(`tickbridge: warning: ${warning}\n`);
  if (orders?.messages) process.stderr.write(orders.report());
  const heard = readers.filter(({ packets }) => packets > 0);
  for (const [at, reader] of (heard.length > 0 || orders?.messages ? heard : [readers[0]]).entries())
    process.stderr.write(`${reader.summary(at === 0 ? otherTraffic : 0)}\n`);
  reportCaptures(reports, feedPackets);
  const [failure] = readers.flatMap((reader) => reader.failure() ?? []);
  if (failure !== undefined) throw new Error(failure);
}
