import type { Problem } from '@tickbridge/feed';

/** A problem as its finder sees it, who need not know when it began. */
export type Finding = Omit<Problem, 'since'> & { since?: number };

/** What is wrong now. A problem is known by its kind and line, and keeps its `since` for as long as it lasts. */
export class ProblemList {
  private problems: Problem[] = [];

  /** Oldest first. */
  list(): Problem[] {
    return this.problems.toSorted((a, b) => a.since - b.since);
  }

  /** True if it is new. */
  raise(finding: Finding, now: number): boolean {
    const others = this.problems.filter((problem) => !isSame(problem, finding));
    const isNew = others.length === this.problems.length;
    this.update([...others, finding], now);
    return isNew;
  }

  clear(kind: Problem['kind']): void {
    this.problems = this.problems.filter((problem) => problem.kind !== kind);
  }

  /** These are all the problems that there are now. */
  update(findings: readonly Finding[], now: number): void {
    this.problems = findings.map((finding) => ({
      ...finding,
      since: this.problems.find((problem) => isSame(problem, finding))?.since ?? finding.since ?? now,
    }));
  }
}

function isSame(a: Finding, b: Finding): boolean {
  return a.kind === b.kind && a.line === b.line;
}
