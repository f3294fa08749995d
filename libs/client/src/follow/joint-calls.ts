import { setImmediate } from 'node:timers/promises';

/** Answers all who ask at about the same time with one call. A call starts after they asked, so no answer is old. */
export class JointCalls<Question, Answers> {
  private next: { questions: Question[]; answers: Promise<Answers> } | null = null;
  private last: Promise<unknown> = Promise.resolve();

  constructor(private readonly call: (questions: Question[]) => Promise<Answers>) {}

  ask(question: Question): Promise<Answers> {
    if (this.next === null) {
      const questions: Question[] = [];
      const answers = this.last.then(async () => {
        await setImmediate();
        this.next = null;
        return this.call(questions);
      });
      this.next = { questions, answers };
      this.last = answers.then(
        () => undefined,
        () => undefined,
      );
    }
    this.next.questions.push(question);
    return this.next.answers;
  }
}
