import { type Archive, getBookAt, toJson } from '@tickbridge/client';
import { formatTime } from '@tickbridge/events';
import { timeOf } from '../time-flags';
import { renderLadder } from '../watch/ladder';
import { blamingUsage } from './blaming-usage';

export async function showBookAt(
  archive: Archive,
  name: string,
  time: string,
  { emm, levels, json }: { emm?: number; levels: number; json?: boolean },
): Promise<void> {
  const at = timeOf('--at', time);
  const book = await blamingUsage(() => getBookAt(archive, name, at, { emm }));
  if (book === null) {
    const where = emm === undefined ? '' : ` on EMM ${emm}`;
    throw new Error(`${archive.directory} has no book of ${name}${where} at or before ${formatTime(at)}`);
  }
  const { stdout } = process;
  stdout.write(`${json ? toJson(book) : renderLadder(book, { levels, colour: stdout.isTTY && stdout.hasColors() })}\n`);
}
