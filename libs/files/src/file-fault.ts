/** A file that cannot be read any further. The message leaves out the file's name, which should go before it. */
export class FileFault extends Error {
  constructor(
    readonly kind: 'unreadable' | 'cut-short' | 'damaged',
    message: string,
  ) {
    super(message);
  }
}
