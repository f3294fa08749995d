/** A flat directory that this process has to itself. A simulation replaces it. */
export interface Storage {
  /** For messages. */
  readonly place: string;
  list(): Promise<string[]>;
  read(name: string): Promise<Buffer>;
  /** Creates or replaces the file. If it fails, a part may be left. `isDurable`: it must outlast a power cut. */
  write(name: string, bytes: Buffer, isDurable: boolean): Promise<void>;
  /** A missing file is no error. */
  remove(name: string): Promise<void>;
  /** Lets another process have it. */
  close(): Promise<void>;
}
