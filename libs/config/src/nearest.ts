/** The choice that `word` is most likely a slip for, if any is close. Case, dashes and underscores do not count. */
export function nearest(word: string, choices: readonly string[]): string | undefined {
  const typed = plain(word);
  let best: string | undefined;
  let fewest = typed.length <= 4 ? 2 : 3;
  for (const choice of choices) {
    if (Math.abs(plain(choice).length - typed.length) >= fewest) continue;
    const edits = editsBetween(typed, plain(choice));
    if (edits < fewest) [best, fewest] = [choice, edits];
  }
  return best;
}

function plain(word: string): string {
  return word.toLowerCase().replace(/[-_]/g, '');
}

/** Insertions, deletions, replacements and swaps of neighbours. */
function editsBetween(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = (rows[i] = [i]);
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(row[j - 1] + 1, rows[i - 1][j] + 1, rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
  }
  return rows[a.length][b.length];
}
