import { type End, type TcpConnection, TcpReassembler, type TcpSegment } from '@tickbridge/capture';
import { OEG_SCHEMA } from '@tickbridge/optiq-oeg';
import { FrameStreams } from '@tickbridge/order-tap';
import { Codec, type Schema } from '@tickbridge/sbe';
import { counted } from '../counted';

/** Turns order entry into JSON lines, in both directions and with the gateway's resends, and counts what it could not. */
export class OegLines {
  messages = 0;
  private unknown = 0;
  private missedBytes = 0;
  private newestVersion = 0;
  private readonly codec: Codec;
  private readonly reassembler: TcpReassembler;

  constructor(
    private readonly onLine: (line: string) => void,
    schema: Schema = OEG_SCHEMA,
  ) {
    this.codec = new Codec(schema, { longsAsText: true });
    this.reassembler = new TcpReassembler((connection) => {
      const onFrame = (sender: End, frame: Buffer, time: bigint): void => this.print(connection, sender, frame, time);
      const onMissed = (_: End, bytes: number): void => void (this.missedBytes += bytes);
      return new FrameStreams(connection, { onFrame, onMissed }, schema === OEG_SCHEMA ? undefined : schema);
    });
  }

  /** Returns whether the segment made a message whole. */
  take(segment: TcpSegment): boolean {
    const before = this.messages;
    this.reassembler.take(segment);
    return this.messages > before;
  }

  /** Prints what waits behind holes. */
  finish(): void {
    this.reassembler.finish();
  }

  /** The warnings and the summary, as whole lines. */
  report(): string {
    const { version } = this.codec.schema;
    const newer =
      `tickbridge: warning: schema version ${this.newestVersion} is newer than the layout's ${version}: ` +
      'fields added since are left out; give its XML with --template\n';
    const parts = [
      `Decoded ${counted(this.messages, 'order-entry message')}`,
      `${counted(this.missedBytes, 'byte')} missed`,
      counted(this.unknown, 'message of an unknown template', 'messages of unknown templates'),
    ];
    return `${this.newestVersion > version ? newer : ''}${parts.join('; ')}.\n`;
  }

  private print({ ends }: TcpConnection, sender: End, frame: Buffer, time: bigint): void {
    const message = this.codec.decode(frame, 0);
    if (message === null) {
      this.unknown++;
      return;
    }
    this.messages++;
    this.newestVersion = Math.max(this.newestVersion, message.version);
    const packet = { source: ends[sender], destination: ends[1 - sender], time: String(time) };
    this.onLine(JSON.stringify({ packet, ...message }));
  }
}
