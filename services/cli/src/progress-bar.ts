const REDRAW_MILLIS = 100;
const BAR_COLUMNS = 24;
const ERASE_LINE = '\r\x1b[K';

type Terminal = Pick<NodeJS.WriteStream, 'isTTY' | 'columns'> & { write(text: string): unknown };

/** One line of progress through some bytes. It draws only on a terminal, and not at all for a short job. */
export class ProgressBar {
  private readonly started: number;
  private drawnAt: number;
  private visible = false;

  constructor(
    private readonly terminal: Terminal = process.stderr,
    private readonly now: () => number = () => performance.now(),
  ) {
    this.started = this.drawnAt = now();
  }

  /** Cheap enough to call often. A total of 0 is an unknown one. */
  update({ bytesRead, totalBytes }: { bytesRead: number; totalBytes: number }, note = ''): void {
    if (!this.terminal.isTTY) return;
    const now = this.now();
    if (now - this.drawnAt < REDRAW_MILLIS) return;
    this.drawnAt = now;
    const parts = [`${(bytesRead / 1e6).toFixed(1)} MB`, note];
    if (bytesRead > 0 && bytesRead <= totalBytes) {
      const share = bytesRead / totalBytes;
      const bar = '#'.repeat(Math.floor(share * BAR_COLUMNS)).padEnd(BAR_COLUMNS, '-');
      const secondsLeft = Math.ceil(((now - this.started) / 1000) * (1 / share - 1));
      parts.unshift(`[${bar}] ${Math.floor(share * 100)}%`);
      parts.push(`${Math.floor(secondsLeft / 60)}:${String(secondsLeft % 60).padStart(2, '0')} left`);
    }
    // A line that wraps could not be erased.
    const line = parts.filter((part) => part !== '').join('  ');
    this.terminal.write(ERASE_LINE + line.slice(0, (this.terminal.columns || 80) - 1));
    this.visible = true;
  }

  /** Call it before writing anything else to the terminal, and at the end. */
  clear(): void {
    if (this.visible) this.terminal.write(ERASE_LINE);
    this.visible = false;
  }
}
