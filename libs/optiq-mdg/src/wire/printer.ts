import type { Printer } from '@tickbridge/market';
import { Codec, FRAME, type Schema } from '@tickbridge/sbe';
import { BASE_VERSION, MDG_SCHEMA } from './codec';
import { DOUBTFUL_LAYOUTS_FAULT } from './codec-2017';
import { SCHEMA_2017 } from './layout-2017';
import type { Packet } from './packet';

/** Reads MDG's messages by the built-in layout, or by a template. */
export class MdgPrinter implements Printer<Packet> {
  // These three are keyed by u16s, which bounds them.
  private readonly versions = new Set<number>();
  private readonly doubtfulChannels = new Set<number>();
  private readonly currentChannels = new Set<number>();
  private readonly codec: Codec;
  private readonly codec2017 = new Codec(SCHEMA_2017, { longsAsText: true });

  constructor(schema: Schema = MDG_SCHEMA) {
    this.codec = new Codec(schema, { longsAsText: true });
  }

  /** The packet checks what the built-in layout knows. A template may know more messages and groups. */
  faultOf(packet: Packet): string | null {
    let fault = packet.open();
    if (fault === DOUBTFUL_LAYOUTS_FAULT) this.doubtfulChannels.add(packet.channel);
    for (let at = packet.start; fault === null && !packet.of2017 && at < packet.end; at = packet.after(at))
      fault = this.codec.frameFault(packet.bytes, at);
    return fault;
  }

  print(packet: Packet, onMessage: (templateId: number, json: string | null) => void): void {
    const { bytes, of2017 } = packet;
    if (!of2017) this.currentChannels.add(packet.channel);
    for (let at = packet.start; at < packet.end; at = packet.after(at)) {
      const message = (of2017 ? this.codec2017 : this.codec).decode(bytes, at);
      if (message !== null && !of2017) this.versions.add(message.version);
      onMessage(bytes.readUInt16LE(at + FRAME.templateId), message && JSON.stringify(message));
    }
  }

  warnings(listed: (numbers: number[]) => string): string[] {
    const { version } = this.codec.schema;
    const older = [...this.versions].filter((seen) => seen < BASE_VERSION && seen !== version);
    const newer = [...this.versions].filter((seen) => seen > version);
    return [
      older.length > 0 && `schema version ${listed(older)} has no known template, and was read as ${BASE_VERSION}`,
      newer.length > 0 &&
        `schema version ${listed(newer)} is newer than the layout's ${version}: ` +
          'fields added since are left out; give its XML with --template',
    ].filter((warning) => warning !== false);
  }

  /** Among today's versions, a low one is only damage. */
  failure(listed: (numbers: number[]) => string): string | null {
    const channels = [...this.doubtfulChannels].filter((channel) => !this.currentChannels.has(channel));
    if (channels.length === 0) return null;
    return `skipped the books of channel${channels.length > 1 ? 's' : ''} ${listed(channels)}: ${DOUBTFUL_LAYOUTS_FAULT}`;
  }
}
