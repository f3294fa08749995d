import type { Instrument, Matches } from '../src/api/shapes';
import { get } from './api';
import { byId, element, setText } from './dom';
import { detailsOf, fullName, quantity } from './format';

const input = byId<HTMLInputElement>('search');
const list = byId('results');

/** The search box. `/` reaches it, the arrows move, Enter chooses and Escape leaves. */
export class Search {
  private found: Instrument[] = [];
  private active = 0;
  /** The instrument that the arrows have chosen since the last key was typed. An answer that is late keeps it. */
  private picked: string | undefined;
  /** The latest question's answer. Earlier ones may come after it, and are ignored. */
  private pending: Promise<void> = Promise.resolve();
  private questions = 0;

  constructor(private readonly onChoice: (instrumentId: string) => void) {
    for (const name of ['input', 'focus']) input.addEventListener(name, () => (this.pending = this.ask()));
    input.addEventListener('blur', () => this.setOpen(false));
    input.addEventListener('keydown', (event) => this.press(event));
    // A press on the list would take the focus, and so close the list before the click.
    list.addEventListener('mousedown', (event) => event.preventDefault());
    document.addEventListener('keydown', (event) => {
      if (event.key !== '/' || event.target instanceof HTMLInputElement) return;
      event.preventDefault();
      input.focus();
    });
  }

  /** Lists what matches, for the user to choose from. */
  offer(text: string): void {
    input.value = text;
    input.blur();
    input.focus();
  }

  private async ask(): Promise<void> {
    this.picked = undefined;
    const question = ++this.questions;
    const query = new URLSearchParams({ q: input.value });
    const matches = await get<Matches>(`v1/instruments?${query}`).catch(() => null);
    if (question !== this.questions) return;
    this.found = matches?.instruments ?? [];
    list.replaceChildren(...this.found.map((instrument, at) => this.optionOf(instrument, at)));
    const count = matches?.total ? `${this.found.length} of ${quantity(String(matches.total), 0)}` : 'Nothing matches';
    setText(byId('found'), matches === null ? 'The gateway does not answer' : count);
    this.setOpen(document.activeElement === input);
    const picked = this.found.findIndex(({ instrumentId }) => instrumentId === this.picked);
    this.moveTo(Math.max(0, picked));
  }

  private optionOf(instrument: Instrument, at: number): HTMLElement {
    const names = [element('b', '', instrument.mnemonic ?? ''), element('span', '', fullName(instrument))];
    const option = element('li', '', ...names, element('small', '', detailsOf(instrument)));
    option.id = `result-${at}`;
    option.role = 'option';
    option.addEventListener('click', () => this.choose(instrument));
    return option;
  }

  private press(event: KeyboardEvent): void {
    const { key } = event;
    if (key === 'ArrowDown') this.step(1);
    else if (key === 'ArrowUp') this.step(-1);
    // A quick typist's Enter means what was typed, not what is still on show.
    else if (key === 'Enter') void this.pending.then(() => this.choose(this.found.at(this.active)));
    else if (key === 'Escape') this.leave();
    else return;
    event.preventDefault();
  }

  private step(by: 1 | -1): void {
    const count = Math.max(1, this.found.length);
    this.moveTo((this.active + count + by) % count);
    this.picked = this.found.at(this.active)?.instrumentId;
  }

  private moveTo(active: number): void {
    this.active = active;
    [...list.children].forEach((option, at) => (option.ariaSelected = String(at === active)));
    const option = list.children.item(active);
    input.setAttribute('aria-activedescendant', option?.id ?? '');
    option?.scrollIntoView({ block: 'nearest' });
  }

  private choose(instrument: Instrument | undefined): void {
    if (instrument === undefined) return;
    this.leave();
    this.onChoice(instrument.instrumentId);
  }

  /** The next search starts empty, and no row of this one can be chosen in it. */
  private leave(): void {
    this.questions++;
    this.found = [];
    input.value = '';
    input.blur();
  }

  private setOpen(open: boolean): void {
    byId('popup').hidden = !open;
    input.ariaExpanded = String(open);
  }
}
