import { decodeMessage, encodeMessage, type OegMessage, StreamFramer } from '@tickbridge/optiq-oeg';
import type { Notice, Outcome, Report, Request } from '@tickbridge/optiq-oeg/session';
import { Simulation, type SimulationOptions } from '@tickbridge/simulator';
import { SessionCore } from '../../libs/optiq-oeg/src/session/session-core';
import { type JournalEntry, SessionState } from '../../libs/optiq-oeg/src/session/session-state';
import { type SessionSettings, settingsOf } from '../../libs/optiq-oeg/src/session/settings';

export const SETTINGS = {
  gateways: [1, 2].map((port) => ({ host: '127.0.0.1', port })),
  logicalAccessId: 1,
  partitionId: 1,
  firmId: 'FIRM0042',
  executionWithinFirmShortCode: 7,
  investmentDecisionWithinFirmShortCode: 5,
  tradingCapacity: 1,
  accountType: 2,
  rate: 100,
  heartbeatMillis: 5000,
};

/** The simulated exchange, its members and the cables between them, all on the simulation's clock. */
export class World {
  readonly simulation: Simulation;
  readonly members: Member[] = [];
  /** Microseconds, each way. */
  latency = () => 1000;
  onCable?: (cable: Cable) => void;
  private readonly tasks: { at: number; run: () => void }[] = [];

  /** It starts once continuous trading has. */
  constructor(options: SimulationOptions = {}) {
    this.simulation = new Simulation({ instruments: 4, rate: 0, durationSeconds: 600, gateway: {}, ...options });
    while (this.simulation.listings[0].phase !== 'CONTINUOUS') this.simulation.step();
  }

  at(at: number, run: () => void) {
    const place = this.tasks.findIndex((task) => task.at > at);
    this.tasks.splice(place < 0 ? this.tasks.length : place, 0, { at, run });
  }

  run(millis: number) {
    const { simulation, tasks } = this;
    const end = simulation.now + millis * 1000;
    while (true) {
      const due = Math.min(tasks.at(0)?.at ?? Infinity, ...this.members.map((member) => member.next), end);
      if (simulation.next <= due) {
        simulation.step();
        continue;
      }
      simulation.idleUntil(due);
      if (tasks.length > 0 && tasks[0].at <= simulation.now) tasks.shift().run();
      else if (due === end) return;
      else this.members.find((member) => member.next <= simulation.now).advance();
    }
  }

  join(settings: Partial<SessionSettings> = {}) {
    const member = new Member(this, { ...SETTINGS, ...settings });
    this.members.push(member);
    this.run(20);
    return member;
  }
}

const CRASH = new Error('kill -9');

/** One TCP connection. */
export class Cable {
  /** What is sent that way from now on is lost. */
  deafGateway = false;
  deafClient = false;
  /** Stands in for a gateway that errs. */
  alter = (frame: Buffer): Buffer[] => [frame];
  alterRequest = (frame: Buffer) => frame;
  /** What a mirror port beside the gateway shows. */
  mirror?: { send(frame: Buffer): unknown; request(frame: Buffer): unknown; close(): unknown };
  readonly toGateway: OegMessage[] = [];
  readonly toClient: OegMessage[] = [];
  hungUp = false;
  private readonly arrivals = [0, 0];
  private readonly connection;
  private attached = true;

  constructor(
    private readonly world: World,
    endpoint: number,
    private readonly client: { onBytes?(bytes: Buffer): void; onClose?(): void } = {},
  ) {
    this.connection = world.simulation.gateway.connect(endpoint, {
      write: (frame) => {
        this.toClient.push(decodeMessage(frame));
        this.mirror?.send(frame);
        if (this.deafClient) return;
        const bytes = Buffer.concat(this.alter(frame));
        // In two pieces, so that a cut may fall inside a message.
        for (const part of [bytes.subarray(0, 9), bytes.subarray(9)]) {
          this.carry(1, () => this.attached && client.onBytes?.(part));
        }
      },
      hangUp: () => {
        this.hungUp = true;
        this.mirror?.close();
        if (!this.deafClient) this.carry(1, () => this.cutClient());
      },
    });
    world.onCable?.(this);
  }

  write(bytes: Buffer) {
    new StreamFramer({ onFrame: (frame) => this.toGateway.push(decodeMessage(frame)) }).push(bytes);
    if (!this.deafGateway)
      this.carry(0, () => [
        this.hungUp || this.mirror?.request(bytes),
        this.connection.receive(this.alterRequest(bytes)),
      ]);
    return this;
  }

  say(name, fields = {}) {
    return this.write(encodeMessage(name, fields));
  }

  /** The client's end closes. */
  leave() {
    this.attached = false;
    if (!this.deafGateway) this.carry(0, () => this.connection.close());
  }

  /** Both ends learn of it at once, and what was on its way is lost. */
  cut() {
    this.cutClient();
    this.connection.close();
  }

  private cutClient() {
    if (this.attached) this.client.onClose?.();
    this.attached = false;
  }

  private carry(way: number, run: () => void) {
    this.arrivals[way] = Math.max(this.arrivals[way], this.world.simulation.now + this.world.latency());
    this.world.at(this.arrivals[way], run);
  }
}

/** A program that uses the library's core, with a journal that survives its crashes. */
export class Member {
  readonly reports: Report[] = [];
  readonly outcomes: Outcome[] = [];
  readonly notices: Notice[] = [];
  readonly cables: Cable[] = [];
  journal: JournalEntry[] = [];
  ended: Error | null | undefined;
  core: SessionCore;
  state: SessionState;
  onCable?: (cable: Cable) => void;
  onReport?: (report: Report) => void;
  onOutcome?: (outcome: Outcome) => void;
  /** It dies at this many steps from now. A step is the moment before or after it writes, records or tells anything. */
  stepsLeft = Infinity;
  crashes = 0;

  constructor(
    private readonly world: World,
    private readonly settings: SessionSettings,
  ) {
    this.restart();
  }

  get cable() {
    return this.cables.at(-1);
  }

  get next() {
    return Math.ceil(this.core.next * 1000);
  }

  get now() {
    const micros = this.world.simulation.now;
    // A hair ahead, so that rounding never leaves a timer just short of due.
    return { millis: (micros + 0.5) / 1000, wallNanos: BigInt(micros) * 1000n };
  }

  advance() {
    this.survive(() => this.core.advance(this.now));
  }

  /** Starts again if the work dies. */
  survive(work: () => unknown) {
    try {
      work();
    } catch (error) {
      if (error !== CRASH) throw error;
      this.crashes++;
      this.restart();
    }
  }

  private step(work: () => unknown) {
    if (this.stepsLeft-- <= 0) throw CRASH;
    work();
    if (this.stepsLeft-- <= 0) throw CRASH;
  }

  /** As after kill -9. */
  restart(changes: Partial<SessionSettings> = {}) {
    this.cable?.leave();
    this.ended = undefined;
    this.stepsLeft = Infinity;
    const state = (this.state = new SessionState(this.journal));
    this.journal = state.entries();
    let current: Cable | null = null;
    const core: SessionCore = new SessionCore(
      settingsOf({ ...this.settings, ...changes }),
      state,
      {
        connect: ({ port }) => {
          const cable = (current = new Cable(this.world, port - 1, {
            onBytes: (bytes) => this.survive(() => core.received(bytes, this.now)),
            onClose: () => this.survive(() => core.disconnected('closed', this.now)),
          }));
          this.cables.push(cable);
          this.onCable?.(cable);
          this.world.at(
            0,
            () => this.core === core && current === cable && this.survive(() => core.connected(this.now)),
          );
        },
        write: (frame) => this.step(() => current.write(frame)),
        hangUp: () => {
          current?.leave();
          current = null;
        },
        record: (entry) => this.step(() => this.journal.push(structuredClone(entry))),
        onReport: (report) => this.step(() => [this.reports.push(report), this.onReport?.(report)]),
        onOutcome: (outcome) => this.step(() => [this.outcomes.push(outcome), this.onOutcome?.(outcome)]),
        onNotice: (notice) => this.notices.push(notice),
        onEnd: (error) => (this.ended = error),
      },
      this.now,
    );
    this.core = core;
  }

  /** Returns the id of its first part. */
  submit(request: Request) {
    const { desk } = this.core;
    const parts = desk.partsOf(request).map((part) => desk.prepare(part, this.now));
    for (const { submit } of parts) submit();
    return parts.at(0)?.clientOrderId;
  }

  get orders() {
    return [...this.state.account.orders.values()];
  }

  get positions() {
    return this.state.account.positions;
  }

  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- a test knows which kind it expects
  outcomeOf(id: bigint): any {
    return this.outcomes.find(({ clientOrderId }) => clientOrderId === id);
  }

  /** Sends a request, and lets its answer come. */
  ask(request: Request) {
    const id = this.submit(request);
    this.world.run(10);
    return this.outcomeOf(id);
  }

  /** Over all connections. */
  sent(name: string) {
    return this.cables.flatMap(({ toGateway }) => toGateway).filter((message) => message.name === name);
  }
}

/** An order on the first book, so many ticks on the passive side of its close. */
export function orderOf({ simulation }: World, side: 'BUY' | 'SELL' = 'BUY', ticks = 30, listing = 0) {
  const { symbol, close, tick } = simulation.listings[listing].instrument;
  const price = close + tick * BigInt(side === 'BUY' ? -ticks : ticks);
  return { kind: 'new' as const, symbolIndex: symbol, side, price, quantity: 10n };
}
