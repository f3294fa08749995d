import type { StatusBody } from '@tickbridge/events';
import type { Subject } from '@tickbridge/market';
import type * as layouts from '../wire/layouts';
import type { Mapper, Outlet } from './outlet';
import type { Extra } from './reading';

type State = NonNullable<StatusBody['state']>;
type Part = Omit<StatusBody, 'extras'> & { extras: Extra[] };

const AT_LAST: Omit<Part, 'extras'> = { state: 'CONTINUOUS', period: 'CLOSING', qualifiers: ['TRADING_AT_LAST'] };
/** The words are the states of UTP's classes, and the letters those of NSC's groups. */
const CLASS_STATES: Readonly<Record<string, Omit<Part, 'extras'>>> = {
  EAMO: { state: 'CLOSED', period: 'OPENING' },
  COCA: { state: 'CALL', period: 'OPENING' },
  COAU: { state: 'UNCROSSING', period: 'OPENING' },
  COCO: { state: 'CONTINUOUS', period: 'STANDARD' },
  CLCA: { state: 'CALL', period: 'CLOSING' },
  CLAU: { state: 'UNCROSSING', period: 'CLOSING' },
  TAL: AT_LAST,
  COMO: { state: 'CLOSED', period: 'STANDARD' },
  LAMO: { state: 'CLOSED', period: 'CLOSING' },
  HALT: { state: 'HALTED' },
  C: { state: 'CLOSED', period: 'OPENING' },
  P: { state: 'CALL' },
  O: { state: 'UNCROSSING' },
  S: { state: 'CONTINUOUS', period: 'STANDARD' },
  R: AT_LAST,
  N: { state: 'CLOSED', period: 'STANDARD' },
  F: { state: 'CLOSED', period: 'CLOSING' },
  Z: { state: 'HALTED' },
  I: { state: 'INACCESSIBLE' },
};
const OWN_STATES = {
  0: null,
  A: 'CALL',
  H: 'HALTED',
  C: 'CLOSED',
  S: 'SUSPENDED',
  R: 'RESERVED',
  G: 'HALTED',
} as const;
/** What NSC's `InstrumentTradingStatus` says of the state. R is a resumption. */
const TRADING_STATUSES = {
  0: null,
  S: 'SUSPENDED',
  R: 'RESUMED',
  H: 'RESERVED',
  B: 'RESERVED',
  P: 'RESERVED',
} as const;
const NOT_APPLICABLE = '0';
const END_OF_ONE_SIDE = 'Z';
const REASONS = {
  0: null,
  A: 'COLLAR_BREACH',
  C: 'COLLAR_BREACH',
  M: 'MARKET_OPERATIONS',
  R: 'NO_LIQUIDITY_PROVIDER',
} as const;
/** Least strict first. */
const STRICTNESS: readonly State[] = [
  'CONTINUOUS',
  'UNCROSSING',
  'CALL',
  'OTHER',
  'RESERVED',
  'HALTED',
  'CLOSED',
  'SUSPENDED',
  'INACCESSIBLE',
];

const strictness = ({ state }: Part): number => (state == null ? -1 : STRICTNESS.indexOf(state));

interface Said {
  part: Part;
  day: number;
}

/** An instrument's status is the stricter of its own state and its class's. Another service may say which class that is. */
export class States {
  private readonly classes = new Map<string, string>();
  private readonly members = new Map<string, Map<string, Subject>>();
  /** Each with the way to the service that said it. */
  private readonly classStates = new Map<string, Said & { out: Outlet }>();
  private readonly ownStates = new Map<string, Said>();

  /** Says which class an instrument is in, and gives it the state that the class has today. */
  classify(subject: Subject, code: string | null): void {
    const old = this.classes.get(subject.id);
    if (code === null || old === code) return;
    this.members.get(old ?? '')?.delete(subject.id);
    this.classes.set(subject.id, code);
    this.members.set(code, (this.members.get(code) ?? new Map<string, Subject>()).set(subject.id, subject));
    const said = this.classStates.get(code);
    if (said !== undefined && said.day === said.out.tradingDay)
      said.out.publish('status', subject, this.statusOf(subject, said.day));
  }

  keepOnly(isKept: (id: string) => boolean): void {
    for (const table of [this.classes, this.ownStates, ...this.members.values()])
      for (const id of table.keys()) if (!isKept(id)) table.delete(id);
  }

  readonly stockStateChange: Mapper<typeof layouts.StockStateChange> = (reading, subject, out) => {
    const { instrumentState, orderEntryRejection, haltReason, periodSide, actionAffectingState } = reading.fields;
    const trading = reading.meaning('instrumentTradingStatus', TRADING_STATUSES);
    const own = reading.meaning('instrumentState', OWN_STATES);
    const state = trading === 'SUSPENDED' ? trading : (own ?? (trading === 'RESUMED' ? null : trading));
    const reopening = reading.time('progOpeningTime');
    const isCancelled = actionAffectingState === 'D' || actionAffectingState === 'X';
    const saysState = instrumentState !== NOT_APPLICABLE || trading !== null;
    // A field that is "not applicable" leaves what was said before (§3.1.3.3).
    const pieces: [says: boolean, Partial<Part>][] = [
      [
        saysState,
        {
          state,
          instrumentState: state === null ? 'SCHEDULED' : 'OTHER',
          instrumentStateCode: reading.charCode('instrumentState'),
        },
      ],
      [
        saysState || haltReason !== NOT_APPLICABLE,
        { reason: reading.meaning('haltReason', REASONS), reasonCode: reading.charCode('haltReason') },
      ],
      [
        orderEntryRejection !== NOT_APPLICABLE,
        {
          orderEntry: reading.meaning('orderEntryRejection', { 0: null, N: 'ALL', A: 'ALL', Y: 'NONE', I: 'NONE' }),
          orderEntryCode: reading.charCode('orderEntryRejection'),
        },
      ],
      [
        periodSide !== NOT_APPLICABLE || actionAffectingState === END_OF_ONE_SIDE,
        {
          tradingSide: reading.meaning('periodSide', { 0: null, A: 'BID_ONLY', V: 'ASK_ONLY' }),
          tradingSideCode: reading.charCode('periodSide'),
        },
      ],
      [
        saysState || isCancelled || reopening !== null,
        {
          scheduledEvent: reopening !== null ? 'REOPENING' : isCancelled ? 'CANCELLED' : null,
          scheduledEventTime: reopening,
        },
      ],
      [true, { extras: reading.extras() }],
    ];
    const news = pieces.filter(([says], at) => says && out.admits(`${subject.id} status ${at}`));
    if (news.length === 0) return;
    const old = this.ownStates.get(subject.id);
    const part: Part = { extras: [], ...(old?.day === out.tradingDay && old.part) };
    for (const [, piece] of news) Object.assign(part, piece);
    this.ownStates.set(subject.id, { part, day: out.tradingDay });
    out.publish('status', subject, this.statusOf(subject, out.tradingDay));
  };

  readonly classStateChange: Mapper<typeof layouts.ClassStateChange> = (reading, _, out) => {
    const { instrumentGroupCode, classState } = reading.fields;
    if (!out.admits(`class ${instrumentGroupCode}`)) return;
    const phase = reading.meaning(classState ? 'classState' : 'instrumentGroupState', CLASS_STATES);
    const part: Part = { ...(phase === 'OTHER' ? { state: phase } : phase), extras: reading.extras() };
    this.classStates.set(instrumentGroupCode ?? '', { part, day: out.tradingDay, out: out.unprompted() });
    this.tellClass(instrumentGroupCode, part, out, []);
  };

  /** A fund's new trading cycle changes no state. */
  readonly tcsStateChange: Mapper<typeof layouts.TcsStateChange> = (reading, _, out) => {
    const code = reading.fields.instrumentGroupCode;
    if (out.admits(`cycle ${code}`)) this.tellClass(code, { extras: reading.extras() }, out, reading.extras());
  };

  /** While no member is known, the service itself is the subject. */
  private tellClass(code: string | null, part: Part, out: Outlet, news: Extra[]): void {
    const members = this.members.get(code ?? '');
    if (!members?.size) return out.publish('status', out.service, part);
    for (const subject of members.values()) {
      const status = this.statusOf(subject, out.tradingDay);
      out.publish('status', subject, { ...status, extras: merged(news, status.extras) });
    }
  }

  private statusOf({ id }: Subject, day: number): Part {
    const code = this.classes.get(id) ?? '';
    const [own, group] = [this.ownStates.get(id), this.classStates.get(code)].map((said) =>
      said?.day === day ? said.part : { extras: [] },
    );
    const inherited = strictness(group) > strictness(own);
    return {
      ...group,
      ...own,
      state: inherited ? group.state : own.state,
      inheritedFrom: inherited ? `class:${code}` : null,
      extras: merged(
        own.extras,
        group.extras.map(({ name, value }) => ({ name: `class.${name}`, value })),
      ),
    };
  }
}

function merged(first: Extra[], second: Extra[]): Extra[] {
  return [...first, ...second.filter(({ name }) => !first.some((extra) => extra.name === name))];
}
