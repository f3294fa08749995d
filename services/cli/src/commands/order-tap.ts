import type { Command } from 'commander';

export function registerOrderTap(program: Command): void {
  void program;
}
