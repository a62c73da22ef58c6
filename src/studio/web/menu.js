// What the user can do with a value that they point at, or with source that they select.

import { button, chooser, fill, h, named } from './dom.js';

/** @import {Child} from './dom.js' */
/** @import {Pointed, Span} from './types.js' */

/**
 * @typedef {object} Actions
 * @property {(field: string, span: Span) => unknown} example
 * @property {(field: string, span: Span) => unknown} further One more value of its record's.
 * @property {(field: string, span: Span) => unknown} wrong
 * @property {(place: string[], token: string) => unknown} token
 * @property {(link: Span) => unknown} next
 * @property {(field: string, link: Span, wrapper: string) => unknown} follow With no wrapper, a new one reads the linked pages.
 */

/** A name as a wrapper spells it; empty if it has no letter or digit.
 * @type {(typed: string) => string} */
const fieldName = (typed) => typed.replace(/[^\p{L}\p{N}_]+/gu, ' ').trim().replaceAll(' ', '_');

/** @type {(stem: string, taken: string[]) => string} */
function freeName(stem, taken) {
  let name = stem;
  for (let number = 2; taken.includes(name); number++) name = `${stem}_${number}`;
  return name;
}

export class Menu {
  /** @type {string[]} The folder's other wrappers, which may read linked pages. */
  wrappers = [];
  /** @type {Map<string, {isLink: boolean}>} The fields that have another value in the record that is pointed into. */
  rivals = new Map();

  /** @param {Actions} actions */
  constructor(actions) {
    this.actions = actions;
    this.element = h('div', { class: 'menu', popover: 'auto', role: 'dialog', 'aria-label': 'What this is' });
  }

  /** @type {(pointed: Pointed, ...children: Child[]) => void} */
  open({ text, x, y }, ...children) {
    fill(this.element, h('div', { class: 'sample' }, `“${text}”`), ...children);
    // The click that opens the menu would also dismiss it.
    setTimeout(() => {
      this.element.showPopover();
      this.element.style.left = `${Math.max(8, Math.min(x, innerWidth - this.element.offsetWidth - 8))}px`;
      this.keepInWindow(y + 6);
      this.element.querySelector('input')?.select();
      this.element.querySelector('input')?.focus();
    });
  }

  /** @type {(top?: number) => void} */
  keepInWindow(top = this.element.offsetTop) {
    this.element.style.top = `${Math.max(8, Math.min(top, innerHeight - this.element.offsetHeight - 8))}px`;
  }

  /** @type {(action: () => unknown) => () => unknown} */
  closing(action) {
    return () => {
      this.element.hidePopover();
      return action();
    };
  }

  /** @type {(pointed: Pointed, fields: string[], suggested: string) => HTMLElement[]} */
  naming(pointed, fields, suggested) {
    const name = h('input', { class: 'grow', 'aria-label': 'Field name', placeholder: 'Field name', value: suggested, required: true, list: 'fields', autocomplete: 'off' });
    name.addEventListener('input', () => name.setCustomValidity(fieldName(name.value) ? '' : 'A name needs a letter or a digit.'));
    const choice = this.alsoOrInstead(pointed, name);
    const submit = this.closing(() => this.actions.example(fieldName(name.value), pointed));
    const onsubmit = (/** @type {SubmitEvent} */ event) => {
      event.preventDefault();
      // Enter is pressed without looking, and would replace the other value unseen.
      return choice.hidden || event.submitter === document.activeElement ? submit() : choice.querySelector('button')?.focus();
    };
    const { link } = pointed;
    const ofLink = (/** @type {(field: string) => unknown} */ action) => () =>
      name.reportValidity() && this.closing(() => action(name.value === suggested ? freeName('link', fields) : fieldName(name.value)))();
    const linked = link && button('Its link', ofLink((field) => this.actions.example(field, link)));
    const wrapper = chooser('Wrapper for the linked pages', named(this.wrappers), '', () => {}, 'a new wrapper');
    const leads = link && [
      button('It is the next page', this.closing(() => this.actions.next(link))),
      button('Follow it with', ofLink((field) => this.actions.follow(field, link, wrapper.value))),
      wrapper,
    ];
    return [
      h('form', { class: 'bar', onsubmit }, name, h('button', { class: 'primary' }, 'Add'), linked),
      choice,
      h('datalist', { id: 'fields' }, fields.map((field) => h('option', { value: field }))),
      h('div', { class: 'faint' }, fields.length ? 'A new name adds a field; a known one corrects it.' : 'Name the field that this is a value of.'),
      ...(leads ? [h('div', { class: 'bar leads' }, leads)] : []),
    ];
  }

  /** Shows while the name is that of a field which has another value in the record.
   * @type {(pointed: Pointed, name: HTMLInputElement) => HTMLElement} */
  alsoOrInstead(pointed, name) {
    const rival = () => this.rivals.get(fieldName(name.value));
    const take = (/** @type {Actions['example']} */ action) => this.closing(() => action(fieldName(name.value), (rival()?.isLink && pointed.link) || pointed));
    const choice = h(
      'div',
      { class: 'bar', role: 'group', 'aria-label': 'Also or instead', hidden: !rival() },
      h('span', { class: 'warning' }, 'This record has one already. Read this'),
      button('Also', take(this.actions.further)),
      button('Instead', take(this.actions.example)),
    );
    name.addEventListener('input', () => {
      choice.hidden = !rival();
      this.keepInWindow();
    });
    return choice;
  }

  /** `matched` are the fields that now match the value.
   * @type {(pointed: Pointed, fields: string[], suggested: string, matched: {field: string, span: Span}[], isInRecord: boolean) => void} */
  forValue(pointed, fields, suggested, matched, isInRecord) {
    const wrong = matched.map(({ field, span }) => button(`This is no ${field}`, this.closing(() => this.actions.wrong(field, span))));
    if (isInRecord) wrong.push(button('This is no record', this.closing(() => this.actions.wrong('', pointed))));
    this.open(pointed, ...this.naming(pointed, fields, suggested), wrong.length > 0 && h('div', { class: 'bar' }, wrong));
  }

  /** @type {(pointed: Pointed, fields: string[], suggested: string) => void} */
  forSource(pointed, fields, suggested) {
    const field = h('input', { 'aria-label': 'Field of the token', placeholder: 'a field', value: fields.at(-1), list: 'fields' });
    const scope = chooser('Token of', named(['each record', 'the region', 'the field']), 'each record', (id) => (field.hidden = id !== 'the field'));
    const place = () => [['records'], ['records', 'within'], ['fields', fieldName(field.value) || suggested]][scope.selectedIndex];
    const edge = (/** @type {string} */ key) => this.closing(() => this.actions.token([...place(), key], pointed.text));
    field.hidden = true;
    const tokens = h('div', { class: 'bar' }, h('span', { class: 'faint' }, 'Or a token of'), scope, field, button('Start', edge('start')), button('End', edge('end')));
    this.open(pointed, ...this.naming(pointed, fields, suggested), tokens);
  }
}
