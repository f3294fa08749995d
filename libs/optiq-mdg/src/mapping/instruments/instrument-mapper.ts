import { toExactJson } from '@tickbridge/events';
import type { InstrumentRecord, Subject } from '@tickbridge/market';
import type { MdgMessages } from '../../wire/generated/messages';
import { Editions } from '../editions';
import type { MessageContext } from '../message-context';
import { publishExact } from '../publish-exact';
import { apaSubject, MAIN_EMM, idOf, symbolIndexOf, unscaled, withDecimals } from '../subjects';
import { apaDefinition } from './cash-definitions';
import type { Catalogue, Entry } from './catalogue';
import { hasCoefficient, inCurrencyUnits } from './currency-units';
import { type Definition, definitionOf, mainMarket } from './definition';
import { bequeathAlike, inherit } from './inheritance';
import type { Terms } from './terms';
import { TickTables } from './tick-tables';

/** A contract's record of its underlying has the cash instrument's symbol index, and must not compact that away. */
const UNDERLYING = 'underlying:';

/** Standing data onto the instruments topic, and into the scale of every later event. */
export class InstrumentMapper {
  tickTables = new TickTables();
  private readonly editions = new Editions('instruments');

  constructor(
    private readonly catalogue: Catalogue,
    private readonly onListed: (entry: Entry, context: MessageContext) => void,
  ) {}

  define(said: Definition, sequence: bigint | null, context: MessageContext): void {
    // Before the coefficient is folded in, since a table is in the unit of quotation.
    if (!said.ticks?.length) {
      const market = said.contractType === undefined ? 'cash' : 'derivatives';
      said.ticks = this.tickTables.ticks(market, mainMarket(said.markets)?.tickTableId, said.priceDecimals);
    }
    const definition = inCurrencyUnits(said);
    if (typeof definition.symbolIndex !== 'bigint') {
      this.publishNameless(definition, context);
      return;
    }
    const symbolIndex = Number(definition.symbolIndex);
    const from = context.source === 'file' ? 'file' : 'feed';
    if (definition.contractType === 'UNDERLYING') {
      const subject = unscaled(`${UNDERLYING}${symbolIndex}`);
      if (context.instrument(symbolIndex).isKept === false) return;
      if (!this.editions.admit(subject, MAIN_EMM, 0, sequence, context)) return;
      this.noteUnderlying(symbolIndex, definition, context.tradingDay, context);
      this.publish(subject, definition, context);
      return;
    }
    const isStrategy = definition.strategyTypeCode !== undefined;
    const emm = (isStrategy ? definition.markets[0]?.emm : null) ?? MAIN_EMM;
    if (!this.editions.admit(context.instrument(symbolIndex), emm, 0, sequence, context)) return;

    const { catalogue } = this;
    const former = catalogue.get(symbolIndex);
    const edition = definition.kind === 'CONTRACT' ? catalogue.definition(former) : undefined;
    const own = isStrategy && former !== undefined ? withMarketsOf(former.terms, definition) : definition;
    const entry = catalogue.put(symbolIndex, own, context.tradingDay, from);
    const contract = catalogue.definition(catalogue.get(entry.contract));
    // So that the contract is looked for among the topic's older records.
    if (entry.contract !== null && contract === undefined) context.instrument(entry.contract);
    this.announce(symbolIndex, contract === undefined ? own : inherit(own, contract), context);
    if (edition === undefined || !bequeathAlike(edition, own)) {
      for (const member of catalogue.members(symbolIndex, context.tradingDay)) {
        const said = catalogue.definition(member);
        if (said !== undefined) this.announce(member.symbolIndex, inherit(said, own), context);
      }
    }
    this.onListed(entry, context);
  }

  defineReported(fields: MdgMessages['APAStandingData'], context: MessageContext): void {
    const subject = apaSubject(fields, context);
    if (fields.mifidInstrumentID === null) this.publishNameless(apaDefinition(fields), context);
    else if (this.editions.admit(subject, MAIN_EMM, 0, fields.mDSeqNum, context)) {
      this.publish(subject, apaDefinition(fields), context);
    }
  }

  /** `hasRoom` is asked before an instrument is added. */
  learn(record: InstrumentRecord, context: MessageContext, hasRoom: (id: string) => boolean): void {
    const { catalogue } = this;
    const { instrumentId, tradingDay: day } = record.envelope;
    const symbolIndex = symbolOfRecord(record);
    if (symbolIndex === null) return;
    const held = catalogue.get(symbolIndex)?.terms;
    if (held === undefined && !hasRoom(idOf(symbolIndex) as string)) return;
    if (instrumentId.startsWith(UNDERLYING))
      return this.noteUnderlying(symbolIndex, definitionOf(record.decode()), day, context);
    // Our own records come back too, after a delay in which the feed may have said more.
    if (held !== undefined && held.role !== 'underlying' && held.day >= (held.from === 'feed' ? day : day + 1)) return;

    const entry =
      record.fields.contractId === null && hasCoefficient(record.fields)
        ? catalogue.put(symbolIndex, inCurrencyUnits(definitionOf(record.decode())), day, 'log')
        : catalogue.putRecord(symbolIndex, record);
    this.scale(symbolIndex, context);
    if (entry.terms.role === 'contract')
      for (const member of catalogue.members(symbolIndex, day)) this.scale(member.symbolIndex, context);
    this.onListed(entry, context);
  }

  /** Tells the records of instruments that are not known now, and that have not been delisted. */
  missing(today: number): (record: InstrumentRecord) => boolean {
    const { catalogue } = this;
    const isDelisted = catalogue.delisting(today);
    return (record) => {
      const symbolIndex = symbolOfRecord(record);
      const held = catalogue.get(symbolIndex)?.terms.role;
      const isKnown = held !== undefined && (held !== 'underlying' || record.fields.kind === 'UNDERLYING');
      if (symbolIndex === null || isKnown) return false;
      return !isDelisted(catalogue.termsOf(record), symbolIndexOf(record.fields.contractId));
    };
  }

  /** It gives the decimals of an underlying that has no standing data of its own. */
  private noteUnderlying(symbolIndex: number, definition: Definition, day: number, context: MessageContext): void {
    const held = this.catalogue.get(symbolIndex);
    if (held !== undefined && held.terms.role !== 'underlying') return;
    this.catalogue.put(symbolIndex, definition, day, 'log');
    this.scale(symbolIndex, context);
  }

  private announce(symbolIndex: number, definition: Definition, context: MessageContext): void {
    // The record goes first, so that it precedes the IMAGE that new decimals cause.
    this.publish(context.instrument(symbolIndex), definition, context);
    this.scale(symbolIndex, context);
  }

  private scale(symbolIndex: number, context: MessageContext): void {
    const terms = this.catalogue.terms(symbolIndex);
    if (terms !== undefined) context.setScale(symbolIndex, terms);
  }

  private publish(subject: Subject, definition: Definition, context: MessageContext): void {
    const scaled = withDecimals(subject, definition.priceDecimals, definition.quantityDecimals);
    publishExact(context, 'instruments', scaled, MAIN_EMM, definition);
  }

  /** With no key, compaction would keep only the last such record. */
  private publishNameless(definition: Definition, context: MessageContext): void {
    publishExact(context, 'notices', context.channelSubject, MAIN_EMM, {
      noticeType: 'TECHNICAL',
      title: 'Standing data that names no instrument',
      text: toExactJson(definition),
    });
  }
}

function symbolOfRecord({ envelope: { instrumentId } }: InstrumentRecord): number | null {
  return symbolIndexOf(instrumentId, instrumentId.startsWith(UNDERLYING) ? UNDERLYING : undefined);
}

/** A strategy is announced once for each mechanism, and its one record must hold them all. */
function withMarketsOf(former: Terms, definition: Definition): Definition {
  const others = former.markets.filter(({ emm }) => !definition.markets.some((market) => market.emm === emm));
  return {
    ...definition,
    markets: [...others.map(({ emm }) => ({ emm })), ...definition.markets].sort((a, b) => (a.emm ?? 0) - (b.emm ?? 0)),
  };
}
