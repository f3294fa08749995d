import { EventDecoder, type KafkaServers } from '@tickbridge/client';
import { streamPages } from '@tickbridge/client/pages';

/** The ids of every listing with one of these names, from the standing data in Kafka. An id needs none. */
export async function listingsInKafka(servers: KafkaServers, names: readonly string[]): Promise<Set<string>> {
  const ids = names.filter((name) => name.includes(':'));
  const wanted = names.filter((name) => !ids.includes(name));
  if (wanted.length === 0) return new Set(ids);
  const spellings = wanted.flatMap((name) => [name, name.toUpperCase()]);
  const needles = [...new Set(spellings)].map((spelling) => Buffer.from(spelling));
  const namesOf = new Map<string, (string | null)[]>();
  const decoder = new EventDecoder(servers, 'instruments');
  for await (const { partition, records } of streamPages(servers, decoder, { from: 'beginning', stopAtEnd: true })) {
    for (const record of records) {
      namesOf.delete(`${record.key}`);
      if (!needles.some((needle) => record.value?.includes(needle))) continue;
      const { instrumentId, isin, mnemonic } = decoder.decode(record, partition);
      namesOf.set(instrumentId, [isin, mnemonic]);
    }
  }
  for (const name of wanted) {
    const found = [...namesOf].filter(([, own]) => own.includes(name) || own.includes(name.toUpperCase()));
    if (found.length === 0) throw new Error(`${decoder.topic} has no instrument with the ISIN or mnemonic "${name}"`);
    ids.push(...found.map(([id]) => id));
  }
  return new Set(ids);
}
