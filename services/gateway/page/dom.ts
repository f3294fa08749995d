/** The only ways in which the page writes. None parses markup, and the content security policy forbids those that do. */

export function byId<T extends Element = HTMLElement>(id: string): T {
  const found = document.querySelector<T>(`#${id}`);
  if (found === null) throw new Error(`the page has no #${id}`);
  return found;
}

export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  if (className !== '') made.className = className;
  made.append(...children);
  return made;
}

export function row(className: string, ...cells: (Node | string)[]): HTMLElement {
  return element('tr', className, ...cells.map((cell) => element('td', '', cell)));
}

/** Leaves the same text alone, so that it can be selected, and a screen reader says it once. */
export function setText(target: Element, text: string): void {
  if (target.textContent !== text) target.textContent = text;
}

/** Leaves a list alone unless it has changed, so that a tooltip or a selection lasts. */
export function fill(id: string, items: HTMLElement[]): void {
  const list = byId(id);
  const same = list.children.length === items.length && items.every((item, at) => item.isEqualNode(list.children[at]));
  if (!same) list.replaceChildren(...items);
}

export type Tone = 'good' | 'warn' | 'bad' | 'info' | '';

export function setBadge(target: HTMLElement, text: string, tone: Tone): void {
  setText(target, text);
  target.className = `badge ${tone}`;
  target.hidden = text === '';
}
