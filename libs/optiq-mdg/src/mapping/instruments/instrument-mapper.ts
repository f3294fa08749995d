import { type InstrumentEvent, parseDay, toExactJson } from '@tickbridge/events';
import type { Subject } from '@tickbridge/market';
import type { MdgMessages } from '../../wire/generated/messages';
import { Editions } from '../editions';
import type { MessageContext } from '../message-context';
import { publishExact } from '../publish-exact';
import { apaSubject, MAIN_EMM, symbolIndexOf, unscaled, withDecimals } from '../subjects';
import { apaDefinition } from './cash-definitions';
import type { Catalogue, Listing } from './catalogue';
import { inCurrencyUnits } from './currency-units';
import { type Definition, definitionOf } from './definition';
import { bequeathAlike, inherit } from './inheritance';

/** A contract's record of its underlying has the cash instrument's symbol index, and must not compact that away. */
const UNDERLYING = 'underlying:';

/** Standing data onto the instruments topic, and into the scale of every later event. */
export class InstrumentMapper {
  private readonly editions = new Editions('instruments');

  constructor(
    private readonly catalogue: Catalogue,
    private readonly onListed: (listing: Listing, context: MessageContext) => void,
  ) {}

  define(said: Definition, sequence: bigint | null, context: MessageContext): void {
    const definition = inCurrencyUnits(said);
    if (typeof definition.symbolIndex !== 'bigint') {
      this.publishNameless(definition, context);
      return;
    }
    const symbolIndex = Number(definition.symbolIndex);
    const from = context.source === 'file' ? 'file' : 'feed';
    if (definition.contractType === 'UNDERLYING') {
      const subject = unscaled(`${UNDERLYING}${symbolIndex}`);
      if (!this.editions.admit(subject, MAIN_EMM, 0, sequence, context)) return;
      this.noteUnderlying(symbolIndex, definition, context.tradingDay, context);
      this.publish(subject, definition, context);
      return;
    }
    const isStrategy = definition.strategyTypeCode !== undefined;
    const emm = (isStrategy ? definition.markets[0]?.emm : null) ?? MAIN_EMM;
    if (!this.editions.admit(context.instrument(symbolIndex), emm, 0, sequence, context)) return;

    const former = this.catalogue.get(symbolIndex);
    const whole = isStrategy && former !== undefined ? withMarketsOf(former.own, definition) : definition;
    const listing = this.catalogue.put(symbolIndex, whole, context.tradingDay, from);
    this.announce(symbolIndex, this.completed(whole, listing), context);
    if (former === undefined || !bequeathAlike(former.own, whole)) {
      for (const member of this.catalogue.members(symbolIndex, context.tradingDay)) {
        this.announce(member.symbolIndex, inherit(member.own, whole), context);
      }
    }
    this.onListed(listing, context);
  }

  defineReported(fields: MdgMessages['APAStandingData'], context: MessageContext): void {
    const subject = apaSubject(fields, context);
    if (fields.mifidInstrumentID === null) this.publishNameless(apaDefinition(fields), context);
    else if (this.editions.admit(subject, MAIN_EMM, 0, fields.mDSeqNum, context)) {
      this.publish(subject, apaDefinition(fields), context);
    }
  }

  learn(event: InstrumentEvent, context: MessageContext): void {
    const day = parseDay(event.tradingDay);
    if (event.instrumentId === `${UNDERLYING}${event.symbolIndex}`) {
      this.noteUnderlying(Number(event.symbolIndex), definitionOf(event), day, context);
      return;
    }
    const symbolIndex = symbolIndexOf(event.instrumentId);
    if (symbolIndex === null) return;
    // Our own records come back too, after a delay in which the feed may have said more.
    const held = this.catalogue.get(symbolIndex);
    if ((held?.from === 'feed' && held.day >= day) || (held?.from === 'file' && held.day > day)) return;

    const listing = this.catalogue.put(symbolIndex, inCurrencyUnits(definitionOf(event)), day, 'log');
    this.scale(symbolIndex, context);
    for (const member of this.catalogue.members(symbolIndex, day)) this.scale(member.symbolIndex, context);
    this.onListed(listing, context);
  }

  /** It gives the decimals of an underlying that has no standing data of its own. */
  private noteUnderlying(symbolIndex: number, definition: Definition, day: number, context: MessageContext): void {
    const held = this.catalogue.get(symbolIndex);
    if (held !== undefined && held.own.contractType !== 'UNDERLYING') return;
    this.catalogue.put(symbolIndex, definition, day, 'log');
    this.scale(symbolIndex, context);
  }

  private completed(definition: Definition, { contract }: Listing): Definition {
    const terms = this.catalogue.get(contract)?.own;
    return terms === undefined ? definition : inherit(definition, terms);
  }

  private announce(symbolIndex: number, definition: Definition, context: MessageContext): void {
    // The record goes first, so that it precedes the IMAGE that new decimals cause.
    this.publish(context.instrument(symbolIndex), definition, context);
    this.scale(symbolIndex, context);
  }

  private scale(symbolIndex: number, context: MessageContext): void {
    const terms = this.catalogue.terms(symbolIndex);
    if (terms === undefined) return;
    const { priceDecimals, quantityDecimals, priceNotation = null } = terms;
    context.setScale(symbolIndex, { priceDecimals, quantityDecimals, priceNotation });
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

/** A strategy is announced once for each mechanism, and its one record must hold them all. */
function withMarketsOf(former: Definition, definition: Definition): Definition {
  const others = former.markets.filter(({ emm }) => !definition.markets.some((market) => market.emm === emm));
  return { ...definition, markets: [...others, ...definition.markets].sort((a, b) => (a.emm ?? 0) - (b.emm ?? 0)) };
}
