import { FileFault, textsOf } from '@tickbridge/files';
import { MAX_INSTRUMENTS } from '@tickbridge/market';
import type { MdgMessage } from '../wire/generated/messages';
import { type DailyFile, plainFile } from './daily-files';
import { Fault, placed, StandingDataError } from './errors';
import { RecordParser } from './record-parser';

/**
 * A standing-data file as the messages that the feed would carry, each contract before its instruments. A fault throws
 * a StandingDataError, after the records before it. Odd values in minor fields are left out, with a warning a field.
 */
export async function* readStandingData(
  file: string | DailyFile,
  onWarning?: (text: string) => void,
  most = MAX_INSTRUMENTS,
  onUnknown?: (element: string) => void,
): AsyncIterable<MdgMessage> {
  const { name: path, content } = typeof file === 'string' ? plainFile(file) : file;
  const ready: MdgMessage[] = [];
  let [count, lastSymbol] = [0, NaN];
  const odd = new Map<string, { first: Fault; count: number }>();
  const parser = new RecordParser(
    (message) => {
      // A strategy is one message for each mechanism.
      const { symbolIndex } = message.fields as { symbolIndex: number };
      if (symbolIndex !== lastSymbol && ++count > most)
        throw new Fault(`it holds more instruments than the ${most.toLocaleString('en')} that one process keeps`);
      lastSymbol = symbolIndex;
      ready.push(message);
    },
    (name, fault) => odd.set(name, { first: odd.get(name)?.first ?? fault, count: (odd.get(name)?.count ?? 0) + 1 }),
    onUnknown,
  );
  try {
    for await (const text of textsOf(content())) {
      parser.write(text);
      yield* ready.splice(0);
    }
    parser.end();
    for (const { first, count: values } of odd.values())
      onWarning?.(
        `${placed(path, first)}. It is left out${values > 1 ? `, with ${values - 1} more of that field` : ''}`,
      );
    if (count === 0) {
      throw new Fault(
        `it holds no instrument: <${parser.root}> has no <StandingDataUnitary> or <ContractStandingDataUnitary> inside it`,
      );
    }
  } catch (error) {
    yield* ready.splice(0);
    throw error instanceof Fault || error instanceof FileFault ? new StandingDataError(placed(path, error)) : error;
  }
}
