// Finds a category or a relation by typing, among however many, and shows what each means.

import { RefusalBox, chooser, count, empty, fill, h, quoted } from './dom.js';

/** @import {Choice} from './types.js' */

/** `misfit` says why the field's values could not be read as its values.
 * @typedef {Choice & {description: string, misfit?: ?string}} Term */

/** More choices than this are no list to pick from. */
const LONGEST_LIST = 50;
/** Terms that are drawn. Typing more narrows them. */
const SHOWN = 60;

/** In small letters, without accents, and with the words of `datePosted` apart.
 * @type {(text: string) => string} */
const words = (text) =>
  text.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2').normalize('NFD').replace(/\p{M}/gu, '').replace(/[^\p{L}\p{N}]+/gu, ' ').trim().toLowerCase();

/** Its label without the type of its values.
 * @type {(term: Term) => string} */
const nameOf = ({ label }) => label.replace(/ \(.*/, '');

/** The terms that have all the typed words, those with them in their names first.
 * @type {(terms: Term[], typed: string) => Term[]} */
function matching(terms, typed) {
  const sought = words(typed).split(' ');
  const whole = sought.join('');
  if (!whole) return terms;
  const rank = (/** @type {Term} */ term) => {
    const { note = '', description } = term;
    const spaced = words(nameOf(term));
    const name = spaced.replaceAll(' ', '');
    const startsWords = (/** @type {string} */ text) => sought.every((word) => ` ${text}`.includes(` ${word}`));
    const tests = [() => name === whole, () => name.startsWith(whole), () => startsWords(spaced), () => name.includes(whole), () => startsWords(`${spaced} ${words(`${note} ${description}`)}`)];
    return tests.findIndex((test) => test());
  };
  const ranked = terms.map((term) => ({ term, rank: rank(term) })).filter((one) => one.rank >= 0);
  return ranked.sort((a, b) => a.rank - b.rank || nameOf(a.term).length - nameOf(b.term).length).map(({ term }) => term);
}

export class Finder {
  /** @type {?Term[]} Nothing while they are being fetched. */
  terms = null;
  /** @type {Term[]} */
  shown = [];
  active = 0;
  /** Counts its openings, so that a late answer fills no later one. */
  turn = 0;
  /** @type {(id: string) => unknown} */
  choose = () => undefined;
  refusal = new RefusalBox();
  list = h('div', { class: 'terms', role: 'listbox', id: 'found-terms', 'aria-label': 'Terms' });
  status = h('div', { class: 'faint', role: 'status' });
  /** @type {HTMLInputElement} */
  box = h('input', {
    role: 'combobox',
    'aria-label': 'Name or description',
    'aria-controls': 'found-terms',
    'aria-expanded': 'true',
    autocomplete: 'off',
    spellcheck: 'false',
    oninput: () => this.narrow(),
    onkeydown: (/** @type {KeyboardEvent} */ event) => this.press(event),
  });
  /** @type {HTMLDialogElement} */
  element = h('dialog', { class: 'finder', 'aria-label': 'Choose a term', onclick: (/** @type {Event} */ { target }) => target === this.element && this.element.close() }, h('div', {}, this.box, this.refusal.element, this.list, this.status));

  /**
   * A control for one term: a list, if that is short, and a way to this finder.
   * @param {string} name
   * @param {{choices: Choice[], chosen: ?string, none: string}} state
   * @param {() => Promise<Term[]>} fetchTerms
   * @param {(id: string) => unknown} choose
   * @returns {HTMLElement}
   */
  control(name, { choices, chosen, none }, fetchTerms, choose) {
    const onclick = () => this.open(name, fetchTerms, choose);
    if (choices.length > LONGEST_LIST) {
      const label = choices.find(({ id }) => id === chosen)?.label ?? none;
      return h('span', { class: 'term' }, h('button', { type: 'button', name, class: 'chosen', 'aria-label': name, 'aria-haspopup': 'dialog', title: label, onclick }, label));
    }
    const finder = h('button', { type: 'button', name: `Find: ${name}`, class: 'plain', title: 'Find a term by typing, with its description', onclick }, 'Find');
    return h('span', { class: 'term' }, chooser(name, choices, chosen, choose, none), finder);
  }

  /** @type {(name: string, fetchTerms: () => Promise<Term[]>, choose: (id: string) => unknown) => Promise<void>} */
  async open(name, fetchTerms, choose) {
    const turn = ++this.turn;
    Object.assign(this, { terms: null, choose });
    Object.assign(this.box, { value: '', placeholder: `${name}: type a part of its name or its description` });
    this.narrow();
    this.element.showModal();
    await this.refusal.attempt(async () => {
      const terms = await fetchTerms();
      if (turn !== this.turn) return;
      this.terms = terms;
      this.narrow();
    });
  }

  /** @returns {void} */
  narrow() {
    const found = matching(this.terms ?? [], this.box.value);
    this.shown = found.slice(0, SHOWN);
    const option = (/** @type {Term} */ { label, note, description, misfit }, /** @type {number} */ index) =>
      h(
        'div',
        { role: 'option', id: `found-term-${index}`, onclick: () => this.take(index) },
        h('b', {}, label),
        note && h('span', { class: 'faint' }, `  ${note}`),
        description && h('p', { title: description }, description),
        misfit && h('p', { class: 'warning' }, `Does not fit: ${quoted(misfit)}`),
      );
    fill(this.list, this.shown.map(option), this.terms !== null && found.length === 0 && empty('No term has these words.'));
    this.status.textContent = this.terms ? `${found.length > SHOWN ? `${SHOWN} of ` : ''}${count(found.length, 'term')}. ↑ ↓ and Enter choose one.` : '';
    this.activate(0);
  }

  /** @type {(index: number) => void} */
  activate(index) {
    this.active = index;
    const options = [...this.list.querySelectorAll('[role="option"]')];
    options.forEach((option, at) => option.setAttribute('aria-selected', String(at === index)));
    options[index]?.scrollIntoView({ block: 'nearest' });
    this.box.setAttribute('aria-activedescendant', options[index]?.id ?? '');
  }

  /** @type {(event: KeyboardEvent) => void} */
  press(event) {
    const step = event.key === 'ArrowDown' ? 1 : event.key === 'ArrowUp' ? -1 : 0;
    if (event.isComposing || (!step && event.key !== 'Enter')) return;
    event.preventDefault();
    if (!step) this.take(this.active);
    else if (this.shown[this.active + step]) this.activate(this.active + step);
  }

  /** @type {(index: number) => void} */
  take(index) {
    if (!this.shown[index]) return;
    this.element.close();
    this.choose(this.shown[index].id);
  }
}
