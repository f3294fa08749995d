import type { InstrumentEvent, Topic } from '@tickbridge/events';
import { type ArchiveFolder, closeAll } from './archive-folder';
import type { ArchivedDay } from './archived-day';

/** Where a day's own standing data lacks a name, this many other days' are tried: earlier ones, and then later ones. */
const NEAR_DAYS = 8;

/** Where one instrument's events of a day are. */
export interface Located {
  readonly source: ArchivedDay;
  readonly id: string;
}

/** Finds instruments by the names that they had on a day, and under the ids of the live feed and of NextHistory alike. */
export class Listings {
  /** By day and name, the last standing data of each instrument that ever had the name on that day. */
  private readonly named = new Map<string, InstrumentEvent[]>();

  constructor(private readonly folder: ArchiveFolder) {}

  /** Each instrument with this name that has events in one of the topics. Null if nothing has the name. */
  async locate(name: string, sources: readonly ArchivedDay[], topics: readonly Topic[]): Promise<Located[] | null> {
    const first = async (ids: readonly string[]): Promise<Located | undefined> => {
      for (const source of sources)
        for (const id of ids) for (const topic of topics) if (await source.has(topic, id)) return { source, id };
      return undefined;
    };
    const itself = await first([name]);
    if (itself !== undefined) return [itself];
    const listings = await this.find(name, sources[0].day);
    const located = new Map<string, Located>();
    for (const { instrumentId, amr } of listings) {
      const live = amr === null ? [] : listings.filter((each) => each.amr === amr && !isOfFiles(each.instrumentId));
      const found = await first([
        ...live.map((each) => each.instrumentId),
        instrumentId,
        ...(amr === null ? [] : [`amr:${amr}`]),
      ]);
      if (found !== undefined) located.set(found.id, found);
    }
    return listings.length === 0 ? null : [...located.values()];
  }

  /** The standing data of every listing with this id, ISIN or mnemonic on a day. */
  async find(name: string, day: string): Promise<InstrumentEvent[]> {
    const days = await this.folder.days('instruments');
    const earlier = days.filter((each) => each <= day).reverse();
    const near = [...earlier.slice(0, NEAR_DAYS), ...days.filter((each) => each > day).slice(0, NEAR_DAYS)];
    for (const [at, each] of near.entries()) {
      // What a nearer day knows under another name has been renamed.
      let listings = await this.namedOn(each, name);
      for (const nearer of listings.length === 0 ? [] : near.slice(0, at))
        listings = await this.unknownOn(nearer, listings);
      if (listings.length > 0) return listings;
    }
    return [];
  }

  private async namedOn(day: string, name: string): Promise<InstrumentEvent[]> {
    const known = this.named.get(`${day} ${name}`);
    if (known !== undefined) return known;
    const fields = isOfFiles(name)
      ? (['amr'] as const)
      : name.includes(':')
        ? []
        : (['isin', 'mnemonic', 'amr'] as const);
    const spellings: unknown[] = isOfFiles(name) ? [name.slice('amr:'.length)] : [name, name.toUpperCase()];
    const listings: InstrumentEvent[] = [];
    const sources = this.folder.sources(day);
    try {
      for (const source of sources) {
        const topic = await source.topic('instruments');
        for (const id of fields.length === 0 ? [name] : await topic.idsWith(fields, spellings)) {
          const last = (await topic.all(id)).at(-1);
          if (last !== undefined && (id === name || fields.some((field) => spellings.includes(last[field]))))
            listings.push(last);
        }
      }
    } finally {
      await closeAll(sources);
    }
    this.named.set(`${day} ${name}`, listings);
    return listings;
  }

  private async unknownOn(day: string, listings: readonly InstrumentEvent[]): Promise<InstrumentEvent[]> {
    const unknown = [];
    for (const listing of listings)
      if ((await this.namedOn(day, listing.instrumentId)).length === 0) unknown.push(listing);
    return unknown;
  }
}

function isOfFiles(id: string): boolean {
  return id.startsWith('amr:');
}
