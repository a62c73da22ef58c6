// The Annotate view: forms made from an ontology, for the claims that a page carries.

import { call, latest, notify, unsaved } from './api.js';
import { button, chooser, count, empty, fill, h, labelled, named, offer, panel, remover } from './dom.js';
import { findingList } from './editor.js';
import { Frame } from './frame.js';

/** @import {Choice, Files, Finding, Pointed} from './types.js' */

/** @typedef {{term: string, values: string[]}} Claim A category has one value; `me` is the instance. */
/** @typedef {{key: string, ontology: string, claims: Claim[], was: ?number}} Draft */
/** @typedef {{label: string, types: {label: string, key: boolean}[], faults: (?string)[]}} ClaimForm */
/** @typedef {{fault: ?string, claims: ClaimForm[], categories: Choice[], relations: (Choice & {values: string[]})[]}} Form */

export class Annotate {
  page = '';
  stamp = '';
  saved = '[]';
  /** @type {Draft[]} */
  drafts = [];
  /** @type {?HTMLInputElement} The box that a value from the page goes into. */
  target = null;
  /** The forms are redrawn only when their shape changes, so that typing is never disturbed. */
  shape = '';
  check = latest(() => this.update());

  /** @type {HTMLSelectElement} */
  pages = h('select', { onchange: () => this.open(this.pages.value) });
  ontologies = h('select');
  frame = new Frame((pointed) => this.take(pointed));
  forms = h('div', { class: 'body' });
  summary = h('div', { class: 'body' });
  adder = button('Add an instance', () => this.add());
  saver = button('Save into the page', () => this.save(), 'primary');
  element = h(
    'section',
    { class: 'annotate', 'aria-label': 'Annotate' },
    h('div', { class: 'bar' }, labelled('Page', this.pages), labelled('Ontology', this.ontologies), h('span', { class: 'grow' }), this.saver),
    panel('Page', this.frame.element, '', h('span', { class: 'faint' }, 'Click a text to copy it into the last box used')),
    h('div', { class: 'stack' }, panel('Instances', this.forms, '', this.adder), panel('What the page says', this.summary, 'snug')),
  );

  constructor() {
    unsaved.add(() => this.isEdited());
  }

  /** @returns {boolean} */
  isEdited() {
    return JSON.stringify(this.drafts) !== this.saved;
  }

  /**
   * @param {Files} files
   * @returns {Promise<void>}
   */
  async show({ pages, ontologies }) {
    const html = pages.filter((page) => !/\.(csv|tsv|gz)$/i.test(page));
    offer(this.pages, named(html), this.page);
    offer(this.ontologies, ontologies, this.ontologies.value);
    this.adder.disabled = this.saver.disabled = !html.length || !ontologies.length;
    if (this.adder.disabled) fill(this.forms, empty('Put a page and an ontology into this folder to annotate the page.'));
    else if (this.isEdited()) await this.check();
    else await this.open(this.pages.value);
  }

  /**
   * @param {string} page
   * @returns {Promise<void>}
   */
  async open(page) {
    if (this.isEdited() && !confirm('Discard the changes to this page?')) return void (this.pages.value = this.page);
    /** @type {{drafts: Draft[], stamp: string}} */
    const { drafts, stamp } = await call('annotations', { page });
    Object.assign(this, { page, drafts, stamp, saved: JSON.stringify(drafts), shape: '' });
    await Promise.all([this.frame.open(page), this.check()]);
  }

  /** @returns {Promise<void>} */
  async add() {
    this.drafts.push({ key: `#instance-${this.drafts.length + 1}`, ontology: this.ontologies.value, claims: [], was: null });
    await this.check();
    this.forms.lastElementChild?.querySelector('input')?.focus();
  }

  /**
   * @param {Pointed} pointed
   * @returns {void}
   */
  take({ text }) {
    if (!this.target?.isConnected) return;
    this.target.value = text;
    this.target.dispatchEvent(new Event('input'));
  }

  /** @returns {Promise<void>} */
  async update() {
    const sent = JSON.stringify(this.drafts);
    /** @type {{forms: Form[], sentences: string[], findings: Finding[]}} */
    const { forms, sentences, findings } = await call('annotate', { page: this.page, drafts: this.drafts, stamp: this.stamp });
    if (sent !== JSON.stringify(this.drafts)) return;
    const shape = JSON.stringify(this.drafts.map(({ was, claims }) => [was, claims.map(({ term }) => term)]));
    if (shape !== this.shape) {
      this.shape = shape;
      fill(this.forms, forms.length ? forms.map((form, index) => this.card(form, index)) : empty('An instance is a thing that the page speaks for, such as a person. Add one, then give it categories and relations.'));
    }
    const faults = forms.flatMap(({ fault, claims }) => [fault, ...claims.flatMap((claim) => claim.faults)]);
    this.forms.querySelectorAll('input').forEach((box, index) => box.setAttribute('aria-invalid', String(Boolean(faults[index]))));
    const notes = forms.flatMap(({ fault, claims }) => [fault, ...claims.map((claim) => claim.faults.find(Boolean))]);
    this.forms.querySelectorAll('.wide.error').forEach((note, index) => Object.assign(note, { textContent: notes[index] ?? '', hidden: !notes[index] }));
    this.saver.disabled = faults.some(Boolean) || !this.isEdited();
    const said = sentences.length ? h('ul', { class: 'plain' }, sentences.map((text) => h('li', {}, text))) : empty('It makes no claim yet.');
    fill(this.summary, said, findings.length > 0 && findingList(findings));
  }

  /** @type {(name: string, placeholder: string, value: string, set: (value: string) => void) => HTMLInputElement} */
  box(name, placeholder, value, set) {
    const oninput = () => {
      set(box.value);
      return this.check();
    };
    /** @type {HTMLInputElement} */
    const box = h('input', { 'aria-label': name, placeholder, value, oninput, onfocus: () => (this.target = box) });
    return box;
  }

  /** @type {(form: Form, index: number) => HTMLElement} */
  card({ claims, categories, relations }, index) {
    const draft = this.drafts[index];
    const edit = async (/** @type {() => unknown} */ change) => {
      change();
      this.shape = '';
      await this.check();
    };
    const addRelation = async (/** @type {string} */ id) => {
      await edit(() => draft.claims.push({ term: id.replace(/^\d+ /, ''), values: [...(relations.find((one) => one.id === id)?.values ?? [])] }));
      [...this.forms.children[index].querySelectorAll('input')].findLast((box) => !box.value)?.focus();
    };
    const rows = claims.flatMap(({ label, types }, at) => {
      const { values } = draft.claims[at];
      const boxes = types.map((type, place) => {
        const box = this.box(`${label}, argument ${place + 1}`, type.key ? `key of a ${type.label}` : type.label, values[place], (value) => (values[place] = value));
        return Object.assign(box, { hidden: type.key && values[place] === 'me' });
      });
      const name = types.length === 1 ? `is a ${label}` : values[0] === 'me' || !values.includes('me') ? label : `${label} of`;
      return [h('span', {}, name), h('div', { class: 'bar' }, boxes), remover(label, () => edit(() => draft.claims.splice(at, 1))), h('div', { class: 'wide error' })];
    });
    return h(
      'div',
      { class: 'card form' },
      h('b', {}, 'Key'),
      h('div', { class: 'bar' }, this.box('Key', 'a URL, or #name for a part of this page', draft.key, (key) => (draft.key = key))),
      remover('the instance', () => edit(() => this.drafts.splice(index, 1))),
      h('div', { class: 'wide error' }),
      rows,
      h(
        'div',
        { class: 'bar wide' },
        chooser(`Add a category to instance ${index + 1}`, categories, '', (term) => edit(() => draft.claims.push({ term, values: ['me'] })), 'Add a category'),
        chooser(`Add a relation to instance ${index + 1}`, relations, '', addRelation, 'Add a relation'),
      ),
    );
  }

  /** @returns {Promise<void>} */
  async save() {
    // Until the page has been read again, an edit would be made to what it no longer holds.
    this.forms.inert = true;
    const request = { page: this.page, drafts: this.drafts, stamp: this.stamp };
    const reopen = async (/** @type {{claims: number}} */ saved) => {
      this.saved = JSON.stringify(request.drafts);
      await this.open(this.page);
      return saved;
    };
    const { claims } = await call('annotate-save', request).then(reopen).finally(() => (this.forms.inert = false));
    notify(`Saved ${count(claims, 'claim')} into ${this.page}`);
  }
}
