import { closeSync, openSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';

const BUFFER_CHARACTERS = 1 << 20;

/** A text file, gzipped if its name says so. It is synchronous, so that the simulation cannot outrun the disk. */
export class LineFile {
  private readonly descriptor: number;
  private text = '';

  constructor(private readonly path: string) {
    this.descriptor = openSync(path, 'w');
  }

  write(line: string): void {
    this.text += `${line}\n`;
    if (this.text.length >= BUFFER_CHARACTERS) this.flush();
  }

  close(): void {
    try {
      this.flush();
    } finally {
      closeSync(this.descriptor);
    }
  }

  private flush(): void {
    writeFileSync(this.descriptor, this.path.toLowerCase().endsWith('.gz') ? gzipSync(this.text) : this.text);
    this.text = '';
  }
}
