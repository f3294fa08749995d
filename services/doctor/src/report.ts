import { CHECKS, type Finding } from './finding';
import { counted } from './phrases';

const LEVEL_WIDTH = 'warning'.length + 2;
const CHECK_WIDTH = Math.max(...CHECKS.map(({ length }) => length)) + 2;

export interface Report {
  faults: number;
  warnings: number;
  findings: Finding[];
}

export function reportOf(findings: Finding[]): Report {
  const count = (wanted: Finding['level']): number => findings.filter(({ level }) => level === wanted).length;
  return { faults: count('fault'), warnings: count('warning'), findings };
}

/** A line for each finding, with its remedy below. What needs attention is in capitals. */
export function formatFindings({ findings }: Report): string {
  const indent = `\n${' '.repeat(LEVEL_WIDTH + CHECK_WIDTH)}`;
  return findings
    .map(({ level, check, text, remedy }) => {
      const said = remedy === null ? text : `${text}\n-> ${remedy}`;
      // Part of it may be a server's words, which must not drive the terminal.
      const plain = said.replace(/[^\P{Cc}\n]/gu, ' ').replaceAll('\n', indent);
      return `${(remedy === null ? level : level.toUpperCase()).padEnd(LEVEL_WIDTH)}${check.padEnd(CHECK_WIDTH)}${plain}\n`;
    })
    .join('');
}

export function formatSummary({ faults, warnings }: Report): string {
  return `${counted(faults, 'fault')}, ${counted(warnings, 'warning')}`;
}
