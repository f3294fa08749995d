import { closeSync, openSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import type { Datagram } from '@tickbridge/feed';
import { pcapHeader, recordBytes, writeRecord } from './pcap-encoding';

const BUFFER_BYTES = 1024 * 1024;

/**
 * Writes datagrams as a nanosecond pcap of Ethernet, IPv4 and UDP, gzipped if the name ends in `.gz`. It is
 * synchronous, so that a synchronous producer cannot outrun the disk.
 */
export class PcapWriter {
  private readonly buffer = Buffer.alloc(BUFFER_BYTES);
  private readonly gzipped: boolean;
  private descriptor: number | null;
  private position = pcapHeader().copy(this.buffer);
  private packets = 0;

  constructor(private readonly path: string) {
    this.descriptor = openSync(path, 'w');
    this.gzipped = path.toLowerCase().endsWith('.gz');
  }

  write(datagram: Datagram): void {
    if (this.descriptor === null) throw new Error(`${this.path} is already closed`);
    if (this.position + recordBytes(datagram) > BUFFER_BYTES) this.flush(this.descriptor);
    this.position = writeRecord(this.buffer, this.position, datagram, this.packets++);
  }

  close(): void {
    const { descriptor } = this;
    if (descriptor === null) return;
    this.descriptor = null;
    try {
      this.flush(descriptor);
    } finally {
      closeSync(descriptor);
    }
  }

  private flush(descriptor: number): void {
    const content = this.buffer.subarray(0, this.position);
    // Gzip members that follow one another are one gzip file.
    writeFileSync(descriptor, this.gzipped ? gzipSync(content) : content);
    this.position = 0;
  }
}
