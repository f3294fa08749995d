import type { Command } from 'commander';

export function registerBackfill(program: Command): void {
  void program;
}
