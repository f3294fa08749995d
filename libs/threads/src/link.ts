/** One end of a channel that keeps its messages in order, and copies each but for the memory that is transferred. */
export interface Port {
  send(message: unknown, transfer?: ArrayBuffer[]): void;
  /** `onEnd`: the other end has gone, and why. */
  listen(onMessage: (message: unknown) => void, onEnd: (cause: Error) => void): void;
  close(): void;
}

type Failure = Pick<Error, 'name' | 'message' | 'stack'>;
type Message =
  | [kind: 'call', question: number | null, name: string, args: unknown[]]
  | [kind: 'answer', question: number, value: unknown]
  | [kind: 'failure', question: number, failure: Failure];

type Arguments<Method> = Method extends (...args: infer Args) => unknown ? Args : never;
type Answer<Method> = Method extends (...args: never[]) => infer Value ? Awaited<Value> : never;

/** Calls the methods of an object on the other side of a port, in order, and serves that side's calls of `near`. */
export class Link<Far> {
  private readonly questions = new Map<number, { resolve(value: never): void; reject(error: Error): void }>();
  private asked = 0;
  private silence = 0;
  private ended: Error | null = null;

  /** `onEnd` comes unless this side closed the link. */
  constructor(
    private readonly port: Port,
    private readonly near: object,
    private readonly onEnd?: (cause: Error) => void,
  ) {
    port.listen(
      (message) => this.hear(message as Message),
      (cause) => this.end(cause),
    );
  }

  get isOpen(): boolean {
    return this.ended === null;
  }

  /** Call at a steady pace. Ends the link once the other side has been silent for `most` calls in a row. */
  watch(name: string, most: number): void {
    if (++this.silence > most) this.end(new Error(`The ${name} has hung`));
  }

  /** An error that the method throws ends its thread. */
  tell<Name extends keyof Far & string>(name: Name, ...args: Arguments<Far[Name]>): void {
    this.give([], name, ...args);
  }

  /** The same, but this memory moves to the other side, and is empty here afterwards. */
  give<Name extends keyof Far & string>(memory: ArrayBuffer[], name: Name, ...args: Arguments<Far[Name]>): void {
    this.send(['call', null, name, args], memory);
  }

  ask<Name extends keyof Far & string>(name: Name, ...args: Arguments<Far[Name]>): Promise<Answer<Far[Name]>> {
    return new Promise((resolve, reject) => {
      if (this.ended !== null) throw this.ended;
      this.questions.set(++this.asked, { resolve, reject });
      this.send(['call', this.asked, name, args]);
    });
  }

  /** Open questions fail with the cause, and nothing more is sent or heard. */
  close(cause = new Error('The link is closed')): void {
    if (this.ended !== null) return;
    this.ended = cause;
    this.port.close();
    for (const { reject } of this.questions.values()) reject(cause);
  }

  private end(cause: Error): void {
    if (this.ended === null) this.onEnd?.(cause);
    this.close(cause);
  }

  private send(message: Message, memory?: ArrayBuffer[]): void {
    if (this.ended === null) this.port.send(message, memory);
  }

  private hear(message: Message): void {
    if (this.ended !== null) return;
    this.silence = 0;
    if (message[0] === 'call') {
      const [, question, name, args] = message;
      const call = (): unknown => (this.near as Record<string, (...args: unknown[]) => unknown>)[name](...args);
      if (question === null) return void call();
      return void new Promise((resolve) => resolve(call())).then(
        (value) => this.send(['answer', question, value]),
        (error: Error) => this.send(['failure', question, failureOf(error)]),
      );
    }
    const asker = this.questions.get(message[1]);
    this.questions.delete(message[1]);
    if (message[0] === 'answer') asker?.resolve(message[2] as never);
    else asker?.reject(Object.assign(new Error(), message[2]));
  }
}

/** A copied error would lose its name and its plain fields, and one that holds a socket cannot be copied at all. */
function failureOf(error: Error): Failure {
  const plain = Object.entries(error).filter(([, value]) => Object(value) !== value);
  return { ...Object.fromEntries(plain), name: error.name, message: error.message, stack: error.stack };
}
