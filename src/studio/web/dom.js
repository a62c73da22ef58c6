// Builds elements. Text only ever becomes text nodes, so nothing from a page can become markup.

/** @import {Choice} from './types.js' */
/** @typedef {Node | string | null | undefined | false} Child */

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, string | number | boolean | null | undefined | ((event: never) => unknown)>} [properties]
 *   Attributes, `style`, and listeners such as `onclick`.
 * @param {...(Child | Child[])} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function h(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (typeof value === 'function') element.addEventListener(name.slice(2), /** @type {EventListener} */ (value));
    else if (name === 'style') element.style.cssText = String(value);
    else if (value !== false && value !== null && value !== undefined) element.setAttribute(name, value === true ? '' : String(value));
  }
  return fill(element, ...children);
}

/**
 * Replaces an element's children. If the focus was on one with a `name`, it goes to its successor.
 * @template {Element} E
 * @param {E} element
 * @param {...(Child | Child[])} children
 * @returns {E}
 */
export function fill(element, ...children) {
  const focused = element.contains(document.activeElement) && document.activeElement?.getAttribute('name');
  element.replaceChildren(...children.flat().filter((child) => child !== null && child !== undefined && child !== false));
  const successor = focused && element.querySelector(`[name="${CSS.escape(focused)}"]`);
  if (successor instanceof HTMLElement) successor.focus();
  return element;
}

/** @type {(text: string, action: () => unknown, kind?: string) => HTMLButtonElement} */
export const button = (text, action, kind) => h('button', { type: 'button', class: kind, onclick: action }, text);

/** @type {(what: string, action: () => unknown) => HTMLButtonElement} */
export const remover = (what, action) =>
  h('button', { type: 'button', class: 'plain', 'aria-label': `Remove ${what}`, title: `Remove ${what}`, onclick: action }, '✕');

/** @type {(text: string, control: HTMLElement) => HTMLElement} */
export function labelled(text, control) {
  control.setAttribute('aria-label', text);
  return h('label', {}, h('span', {}, text), control);
}

/** @type {(...children: Child[]) => HTMLElement} */
export const empty = (...children) => h('p', { class: 'empty' }, ...children);

/** @type {(title: string, body: Child | Child[], kind?: string, ...tools: Child[]) => HTMLElement} */
export const panel = (title, body, kind = '', ...tools) =>
  h('div', { class: `panel ${kind}`, role: 'region', 'aria-label': title }, h('div', { class: 'bar' }, h('h2', { class: 'grow' }, title), ...tools), body);

/** @type {(number: number, noun: string) => string} */
export const count = (number, noun) => `${number.toLocaleString('en')} ${noun}${number === 1 ? '' : 's'}`;

/** A link for a web address, and plain text for any other key.
 * @type {(text: string, key: ?string | undefined) => Child} */
export const link = (text, key) =>
  key && /^(https?|mailto):/i.test(key) ? h('a', { href: key, title: key, target: '_blank', rel: 'noreferrer', tabindex: -1 }, text) : text;

/** A field's colour, which reads well under dark or light text.
 * @type {(field: number, opacity?: number) => string} */
export const colour = (field, opacity = 0.42) => `oklch(0.76 0.15 ${(85 + field * 137.5) % 360} / ${opacity})`;

/** @type {(field: number) => HTMLElement} */
export const swatch = (field) => h('span', { class: 'swatch', style: `background: ${colour(field, 1)}` });

/**
 * @param {HTMLSelectElement} select
 * @param {Choice[]} choices
 * @param {?string} chosen
 * @param {string} [none] The label of a first option that stands for no choice.
 * @returns {HTMLSelectElement}
 */
export function offer(select, choices, chosen, none) {
  const all = none === undefined ? choices : [{ id: '', label: none }, ...choices];
  return fill(select, all.map(({ id, label, depth }) => h('option', { value: id, selected: id === chosen, label: '\u00a0\u00a0'.repeat(depth ?? 0) + label }, label)));
}

/** @type {(name: string, choices: Choice[], chosen: ?string, choose: (id: string) => unknown, none?: string) => HTMLSelectElement} */
export function chooser(name, choices, chosen, choose, none) {
  /** @type {HTMLSelectElement} */
  const select = h('select', { name, 'aria-label': name, onchange: () => choose(select.value) });
  return offer(select, choices, chosen, none);
}

/** @type {(names: string[]) => Choice[]} */
export const named = (names) => names.map((id) => ({ id, label: id }));

/**
 * A list or a tree of which one entry is current. It is one stop for Tab, and the arrow keys move in it.
 * @type {(choices: Choice[], chosen: ?string, choose: (id: string) => unknown) => HTMLElement}
 */
export function picker(choices, chosen, choose) {
  const current = Math.max(0, choices.findIndex(({ id }) => id === chosen));
  const buttons = choices.map(({ id, label, depth, note }, index) => {
    const onclick = () => {
      buttons.forEach((other, at) => {
        other.setAttribute('aria-current', String(at === index));
        other.tabIndex = at === index ? 0 : -1;
      });
      choose(id);
    };
    const state = { 'aria-current': String(id === chosen), tabindex: index === current ? 0 : -1 };
    return h('button', { type: 'button', style: `padding-left: ${12 + 14 * (depth ?? 0)}px`, onclick, ...state }, label, note && h('small', {}, note));
  });
  return h('div', { class: 'choices', onkeydown: arrows(buttons, 'ArrowUp', 'ArrowDown') }, buttons);
}

/** @type {(buttons: HTMLElement[], back: string, forth: string) => (event: KeyboardEvent) => void} */
const arrows = (buttons, back, forth) => (event) => {
  const step = event.key === forth ? 1 : event.key === back ? -1 : 0;
  const next = step ? buttons[buttons.findIndex((one) => one === event.target) + step] : undefined;
  if (!next) return;
  event.preventDefault();
  next.focus();
  next.click();
};

/** The server's messages have their names in backticks.
 * @type {(text: string) => string} */
export const quoted = (text) => text.replace(/`([^`]*)`/g, '“$1”');

/** @type {(event: KeyboardEvent) => boolean} */
export const isSaveKey = (event) => event.key === 's' && (event.ctrlKey || event.metaKey);

/** Dims results that no longer answer what the controls say, and labels them "Out of date".
 * @type {(isOld: boolean, ...results: HTMLElement[]) => void} */
export function outdate(isOld, ...results) {
  results.forEach((result) => result.classList.toggle('outdated', isOld));
}

/** Why an action failed. A view puts it beside the controls, where it stays until an attempt succeeds or the user closes it. */
export class RefusalBox {
  element = h('div', { class: 'refusal', role: 'alert', hidden: true });

  /** @param {...HTMLElement} results What a failed attempt leaves out of date. */
  constructor(...results) {
    this.results = results;
  }

  /**
   * @param {unknown} reason An error or a text.
   * @param {...Child} remedies Buttons that deal with it.
   * @returns {void}
   */
  show(reason, ...remedies) {
    const text = quoted(reason instanceof Error ? reason.message : String(reason));
    const closer = h('button', { type: 'button', class: 'plain', 'aria-label': 'Close the message', onclick: () => this.clear() }, '✕');
    fill(this.element, h('span', { class: 'grow' }, text), remedies, closer);
    this.element.hidden = false;
    this.element.scrollIntoView({ block: 'nearest' });
  }

  /** @returns {void} */
  clear() {
    fill(this.element).hidden = true;
  }

  /**
   * Runs an action, and shows why if it fails. It never throws.
   * @param {() => unknown} action
   * @param {(error: unknown) => Child} [remedy] Gives a button that deals with the failure.
   * @returns {Promise<boolean>} Whether it succeeded.
   */
  async attempt(action, remedy) {
    const earlier = this.element.firstChild;
    try {
      await action();
    } catch (error) {
      this.show(error, remedy?.(error));
      outdate(true, ...this.results);
      return false;
    }
    // What was refused while the action ran has not been dealt with by it.
    if (this.element.firstChild !== earlier) return true;
    this.clear();
    outdate(false, ...this.results);
    return true;
  }
}

/** A panel that shows one of several bodies. */
export class Tabs {
  /**
   * @param {Record<string, HTMLElement>} bodies
   * @param {...Child} tools
   */
  constructor(bodies, ...tools) {
    this.bodies = bodies;
    this.current = '';
    /** @type {(name: string) => void} */
    this.onshow = () => {};
    this.tabs = Object.keys(bodies).map((name) => h('button', { type: 'button', role: 'tab', name, onclick: () => this.show(name) }, name));
    const list = h('div', { role: 'tablist', class: 'grow', onkeydown: arrows(this.tabs, 'ArrowLeft', 'ArrowRight') }, this.tabs);
    this.element = h('div', { class: 'panel' }, h('div', { class: 'bar' }, list, ...tools), Object.values(bodies));
    this.show(this.tabs[0].name);
  }

  /**
   * @param {string} name
   * @returns {void}
   */
  show(name) {
    this.current = name;
    for (const tab of this.tabs) {
      tab.setAttribute('aria-selected', String(tab.name === name));
      tab.tabIndex = tab.name === name ? 0 : -1;
      this.bodies[tab.name].hidden = tab.name !== name;
    }
    this.onshow(name);
  }

  /** Shows a number beside a tab's name.
   * @type {(name: string, number: number, kind?: string) => void} */
  badge(name, number, kind = 'faint') {
    const tab = this.tabs.find((one) => one.name === name);
    if (tab) fill(tab, name, number > 0 && h('span', { class: kind }, ` ${number.toLocaleString('en')}`));
  }
}
